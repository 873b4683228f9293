package io.cobrastreams.format.wire;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;

/** What Debezium's change events mean, in JSON and Avro alike. */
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
        Reason.UNREADABLE, "The change event is no delete, but has no row in \"after\".");
  }

  /** Tells whether Debezium's flattening transform has marked a row as deleted. */
  public static boolean isMarkedDeleted(Row row) {
    for (int cell = row.size() - 1; cell >= 0; cell--) {
      if (row.name(cell).equals("__deleted")) {
        return row.text(cell).equals("true");
      }
    }
    return false;
  }
}
