package io.cobrastreams.topology.rows;

import io.cobrastreams.avro.SampleRow;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.kafka.StoredFormat;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The cells of a training row, as they are stored. */
public final class SampleRows {
  private static final StoredFormat<SampleRow> FORMAT = new StoredFormat<>(SampleRow::new);

  private SampleRows() {}

  public static byte[] write(Row row) {
    List<String> names = new ArrayList<>(row.size());
    List<@Nullable Object> cells = new ArrayList<>(row.size());
    for (int cell = 0; cell < row.size(); cell++) {
      names.add(row.name(cell));
      cells.add(CellValues.of(row, cell));
    }
    return FORMAT.write(new SampleRow(names, cells));
  }

  public static Row read(byte[] bytes, Row.Builder row) {
    SampleRow stored = FORMAT.read(bytes, "A row of the training sample");
    for (int cell = 0; cell < stored.getNames().size(); cell++) {
      CellValues.add(row, stored.getNames().get(cell), stored.getCells().get(cell));
    }
    return row.build();
  }
}
