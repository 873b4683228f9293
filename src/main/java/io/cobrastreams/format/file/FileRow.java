package io.cobrastreams.format.file;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.wire.ChangeEvent;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One data row of a file, good or bad, and where it stands. */
public final class FileRow {
  private final String unit;
  private final long number;
  private final Supplier<Row> row;
  private final @Nullable ChangeEvent change;

  private FileRow(String unit, long number, Supplier<Row> row, @Nullable ChangeEvent change) {
    this.unit = unit;
    this.number = number;
    this.row = row;
    this.change = change;
  }

  static FileRow good(String unit, long number, Row row) {
    return new FileRow(unit, number, () -> row, ChangeEvent.flattenedInto(row).orElse(null));
  }

  /** Returns what a record holds: a row, a change to one, or null for a tombstone or a message. */
  static @Nullable FileRow of(
      String unit, long number, @Nullable Row row, @Nullable ChangeEvent change) {
    if (row != null) {
      return change == null
          ? good(unit, number, row)
          : new FileRow(unit, number, () -> row, change);
    }
    if (change == null || !change.op().equals("d")) {
      return null;
    }
    Supplier<Row> deleted =
        () ->
            change
                .before()
                .get()
                .orElseThrow(
                    () ->
                        new BadRecordException(
                            BadRecordException.Reason.UNREADABLE,
                            "The delete does not say which row it removes."));
    return new FileRow(unit, number, deleted, change);
  }

  static FileRow bad(String unit, long number, BadRecordException fault) {
    return new FileRow(
        unit,
        number,
        () -> {
          throw fault;
        },
        null);
  }

  FileRow map(UnaryOperator<Row> reading) {
    return new FileRow(unit, number, () -> reading.apply(row.get()), change);
  }

  /** Returns where the row begins, such as "line 12" or "record 3". */
  public String place() {
    return unit + " " + number;
  }

  /** Returns the change event that the row came in, if it did. */
  public Optional<ChangeEvent> change() {
    return Optional.ofNullable(change);
  }

  /** Tells whether this is the end of a row, whose cells are then those that it had. */
  public boolean isDelete() {
    return change != null && change.op().equals("d");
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
