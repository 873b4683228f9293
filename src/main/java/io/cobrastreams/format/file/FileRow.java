package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import java.util.function.Supplier;

/** One data row of a file, good or bad, and where it stands. */
public final class FileRow {
  private final String unit;
  private final long number;
  private final Supplier<Row> row;

  private FileRow(String unit, long number, Supplier<Row> row) {
    this.unit = unit;
    this.number = number;
    this.row = row;
  }

  static FileRow good(String unit, long number, Row row) {
    return new FileRow(unit, number, () -> row);
  }

  static FileRow bad(String unit, long number, BadRecordException fault) {
    return new FileRow(
        unit,
        number,
        () -> {
          throw fault;
        });
  }

  /** Returns where the row begins, such as "line 12" or "record 3". */
  public String place() {
    return unit + " " + number;
  }

  /**
   * Returns the cells.
   *
   * @throws BadRecordException if they could not be read
   */
  public Row row() {
    return row.get();
  }
}
