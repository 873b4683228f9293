package io.cobrastreams.format.wire;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What Debezium's change events mean, in every form of record and file. */
public final class ChangeEvents {
  private ChangeEvents() {}

  /** Tells whether an event with this {@code op} has a row in {@code after}. */
  public static boolean carriesRow(String op) {
    return switch (op) {
      case "c", "r", "u" -> true;
      case "d", "t", "m" -> false;
      default ->
          throw new BadRecordException(
              Reason.UNREADABLE, "The change event has an unknown op, " + Cells.quote(op) + ".");
    };
  }

  public static BadRecordException noRow() {
    return new BadRecordException(
        Reason.UNREADABLE,
        "The change event is no delete, but has no row in \"after\". For MongoDB, set the connector's"
            + " capture.mode to change_streams_update_full.");
  }

  /**
   * Returns a row with a gap wherever Debezium does not know the value; or null, and tells {@code
   * changes}, if its flattening transform has marked the row as deleted.
   */
  public static @Nullable Row applyMarks(Row row, Consumer<ChangeEvent> changes) {
    if (isMarkedDeleted(row)) {
      changes.accept(ChangeEvent.deleteOf(row));
      return null;
    }
    return Placeholders.asGaps(row);
  }

  private static boolean isMarkedDeleted(Row row) {
    for (int cell = row.size() - 1; cell >= 0; cell--) {
      if (row.name(cell).equals("__deleted")) {
        return row.text(cell).equalsIgnoreCase("true");
      }
    }
    return false;
  }
}
