package io.cobrastreams.format.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import java.util.Base64;

/** What Debezium's change events mean, in JSON and Avro alike. */
public final class ChangeEvents {
  // What Debezium sends for a large value that an update left alone: as text, and as bytes.
  private static final String UNAVAILABLE = "__debezium_unavailable_value";
  private static final String UNAVAILABLE_BYTES =
      Base64.getEncoder().encodeToString(UNAVAILABLE.getBytes(UTF_8));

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

  /** Tells whether Debezium's flattening transform has marked a row as deleted. */
  public static boolean isMarkedDeleted(Row row) {
    for (int cell = row.size() - 1; cell >= 0; cell--) {
      if (row.name(cell).equals("__deleted")) {
        return row.text(cell).equals("true");
      }
    }
    return false;
  }

  /** Returns the row with a gap wherever Debezium says that it does not know the value. */
  public static Row withoutPlaceholders(Row row) {
    for (int cell = 0; cell < row.size(); cell++) {
      if (isPlaceholder(row, cell)) {
        return withGaps(row).withLiteral(row::literal);
      }
    }
    return row;
  }

  private static Row withGaps(Row row) {
    Row.Builder known = Row.builder();
    for (int cell = 0; cell < row.size(); cell++) {
      if (isPlaceholder(row, cell)) {
        known.missing(row.name(cell));
      } else {
        CellValues.copy(row, cell, known);
      }
    }
    return known.build();
  }

  private static boolean isPlaceholder(Row row, int cell) {
    return row.isText(cell)
        && !row.isNumber(cell)
        && (row.text(cell).equals(UNAVAILABLE) || row.text(cell).equals(UNAVAILABLE_BYTES));
  }
}
