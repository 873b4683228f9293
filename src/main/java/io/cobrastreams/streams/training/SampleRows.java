package io.cobrastreams.streams.training;

import io.cobrastreams.avro.SampleRow;
import io.cobrastreams.feature.Row;
import io.cobrastreams.streams.catalog.StoredFormat;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys and values of the sample store. */
public final class SampleRows {
  private static final StoredFormat<SampleRow> FORMAT = new StoredFormat<>(SampleRow::new);

  private SampleRows() {}

  /**
   * Keys sort by age, whatever order the partitions were read in, and a record that is delivered
   * twice lands on itself.
   */
  public static byte[] key(long timestamp, int partition, long offset) {
    return ByteBuffer.allocate(2 * Long.BYTES + Integer.BYTES)
        .putLong(timestamp)
        .putInt(partition)
        .putLong(offset)
        .array();
  }

  static long timestamp(byte[] key) {
    return ByteBuffer.wrap(key).getLong();
  }

  public static byte[] write(Row row) {
    List<String> names = new ArrayList<>(row.size());
    List<@Nullable Object> cells = new ArrayList<>(row.size());
    for (int cell = 0; cell < row.size(); cell++) {
      names.add(row.name(cell));
      if (row.isText(cell)) {
        cells.add(row.text(cell));
      } else {
        cells.add(row.isNumber(cell) ? row.number(cell) : null);
      }
    }
    return FORMAT.write(new SampleRow(names, cells));
  }

  public static Row read(byte[] bytes, Row.Builder row) {
    SampleRow stored = FORMAT.read(bytes, "A row of the training sample");
    for (int cell = 0; cell < stored.getNames().size(); cell++) {
      String name = stored.getNames().get(cell);
      Object value = stored.getCells().get(cell);
      if (value == null) {
        row.missing(name);
      } else if (value instanceof Double number) {
        row.number(name, number);
      } else {
        row.text(name, value.toString());
      }
    }
    return row.build();
  }
}
