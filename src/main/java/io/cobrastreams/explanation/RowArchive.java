package io.cobrastreams.explanation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Matching;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The keys and cells of training rows, to show beside a prediction. They stay packed until one is
 * asked for: each row is its key and then its cells, each a tag and what that announces.
 */
public final class RowArchive {
  private static final int LONGEST_TEXT = 200;

  /** Past this size, rows keep their keys alone. */
  private static final int MOST_BYTES = 32 << 20;

  private static final byte GAP = 0;
  private static final byte SHORT = 1;
  private static final byte DOUBLE = 2;
  private static final byte TEXT = 3;

  private final FeatureSchema schema;
  private final List<String> others;
  private final List<String> columns;
  private final byte[] bytes;
  private final int[] ends;

  /**
   * What is shown of a training row.
   *
   * @param features each a Double or a String; a gap is left out
   */
  public record ShownRow(@Nullable String key, Map<String, Object> features) {
    /** Stands for a row that the model does not hold. */
    public static final ShownRow NONE = new ShownRow(null, Map.of());
  }

  /**
   * Takes packed rows, without copying them.
   *
   * @param others columns to show that may be no features, such as the time
   * @param ends where each row ends in {@code bytes}
   */
  public RowArchive(FeatureSchema schema, List<String> others, byte[] bytes, int[] ends) {
    this.schema = schema;
    this.others = List.copyOf(others);
    this.bytes = bytes;
    this.ends = ends;
    columns =
        Stream.concat(schema.features().stream().map(Feature::name), others.stream())
            .distinct()
            .toList();
  }

  /** Packs rows. */
  public static RowArchive of(FeatureSchema schema, List<String> others, List<Row> rows) {
    RowArchive empty = new RowArchive(schema, others, new byte[0], new int[0]);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteBuffer cell = ByteBuffer.allocate(1 + Short.BYTES + 4 * LONGEST_TEXT);
    int[] ends = new int[rows.size()];
    for (int r = 0; r < ends.length; r++) {
      Row row = rows.get(r);
      out.write(cell.array(), 0, write(row.key().orElse(null), cell.clear()).position());
      int[] cells = out.size() < MOST_BYTES ? empty.cellsOf(row) : new int[0];
      for (int column = 0; column < cells.length; column++) {
        out.write(
            cell.array(),
            0,
            write(empty.value(row, cells[column], column), cell.clear()).position());
      }
      ends[r] = out.size();
    }
    return new RowArchive(schema, others, out.toByteArray(), ends);
  }

  public List<String> others() {
    return others;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int[] ends() {
    return ends;
  }

  /** Returns one of the packed rows. */
  ShownRow row(int row) {
    int start = row == 0 ? 0 : ends[row - 1];
    ByteBuffer in = ByteBuffer.wrap(bytes, start, ends[row] - start);
    String key = (String) read(in);
    return shown(key, column -> in.hasRemaining() ? read(in) : null);
  }

  /** Returns a row that came after the fit, as it would have been packed. */
  public ShownRow show(Row row) {
    int[] cells = cellsOf(row);
    return shown(row.key().orElse(null), column -> value(row, cells[column], column));
  }

  private ShownRow shown(@Nullable String key, IntFunction<@Nullable Object> cells) {
    Map<String, Object> features = new LinkedHashMap<>();
    for (int column = 0; column < columns.size(); column++) {
      Object value = cells.apply(column);
      if (value != null) {
        features.put(columns.get(column), value);
      }
    }
    return new ShownRow(key, Collections.unmodifiableMap(features));
  }

  private int[] cellsOf(Row row) {
    int[] cells = Arrays.copyOf(schema.cellsOf(row), columns.size());
    for (int column = schema.features().size(); column < cells.length; column++) {
      cells[column] = row.indexOf(columns.get(column));
    }
    return cells;
  }

  /** The column's kind decides between number and text, so a row is the same from any format. */
  private @Nullable Object value(Row row, int cell, int column) {
    boolean feature = column < schema.features().size();

    if (cell < 0 || row.isMissing(cell)) {
      return null;
    }
    if (feature
        && schema.features().get(column).kind() == ColumnKind.NUMBER
        && Double.isFinite(row.number(cell))) {
      return row.number(cell);
    }
    String text = Cells.canonical(row.text(cell));

    boolean respelled = Double.isFinite(row.number(cell)) && !Matching.isCode(row, cell);
    return respelled ? Cells.spell(row.number(cell)) : StringUtils.abbreviate(text, LONGEST_TEXT);
  }

  private static ByteBuffer write(@Nullable Object value, ByteBuffer out) {
    if (value instanceof Double number) {
      return number == number.shortValue()
          ? out.put(SHORT).putShort(number.shortValue())
          : out.put(DOUBLE).putDouble(number);
    }
    if (value instanceof String text) {
      byte[] utf8 = StringUtils.abbreviate(text, LONGEST_TEXT).getBytes(UTF_8);
      return out.put(TEXT).putShort((short) utf8.length).put(utf8);
    }
    return out.put(GAP);
  }

  private static @Nullable Object read(ByteBuffer in) {
    return switch (in.get()) {
      case SHORT -> (double) in.getShort();
      case DOUBLE -> in.getDouble();
      case TEXT -> {
        byte[] utf8 = new byte[in.getShort()];
        in.get(utf8);
        yield new String(utf8, UTF_8);
      }
      default -> null;
    };
  }
}
