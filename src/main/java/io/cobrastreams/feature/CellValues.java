package io.cobrastreams.feature;

import org.jspecify.annotations.Nullable;

/** Takes cells out of rows and puts them into others, with their spelling. */
public final class CellValues {
  private CellValues() {}

  /** Returns a cell as it was given: a String, a Double, or null for a bare gap. */
  public static @Nullable Object of(Row row, int cell) {
    if (row.isText(cell)) {
      return row.text(cell);
    }
    return row.isNumber(cell) ? row.number(cell) : null;
  }

  /** Adds what {@link #of} returned. Any other object is its text. */
  public static void add(Row.Builder to, String name, @Nullable Object value) {
    if (value == null) {
      to.missing(name);
    } else if (value instanceof Double number) {
      to.number(name, number);
    } else {
      to.text(name, value.toString());
    }
  }

  /** Adds one cell of another row. */
  public static void copy(Row from, int cell, Row.Builder to) {
    add(to, from.name(cell), of(from, cell));
  }
}
