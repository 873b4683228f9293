package io.cobrastreams.format.wire;

import io.cobrastreams.feature.Row;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What a change event says besides its row.
 *
 * @param op Debezium's letter: c, r, u, d, t or m
 * @param before reads the row as it was. Many databases send only its key, or nothing.
 */
public record ChangeEvent(String op, Supplier<Optional<Row>> before) {
  /** Returns the delete that Debezium's flattening transform has marked this row with. */
  public static ChangeEvent deleteOf(Row row) {
    return new ChangeEvent("d", () -> Optional.of(row));
  }

  /** Returns the event that a row was flattened from, if the transform's fields show it. */
  public static Optional<ChangeEvent> flattenedInto(Row row) {
    String op = null;
    for (int cell = 0; cell < row.size(); cell++) {
      if (row.name(cell).equals("__op")) {
        op = row.text(cell).equals("u") ? "u" : "c";
      } else if (op == null && row.name(cell).equals("__deleted")) {
        op = "c";
      }
    }
    return Optional.ofNullable(op).map(letter -> new ChangeEvent(letter, Optional::empty));
  }
}
