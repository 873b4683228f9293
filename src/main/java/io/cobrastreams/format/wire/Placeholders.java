package io.cobrastreams.format.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.FlatNames;
import io.cobrastreams.feature.Row;
import java.util.Base64;
import java.util.UUID;
import java.util.stream.IntStream;

/** What Debezium sends for a large value that an update left alone. */
final class Placeholders {
  private static final String TEXT = "__debezium_unavailable_value";
  private static final String BYTES = Base64.getEncoder().encodeToString(TEXT.getBytes(UTF_8));
  private static final String ID = UUID.nameUUIDFromBytes(TEXT.getBytes(UTF_8)).toString();
  private static final String FIRST_ITEM = FlatNames.element("", 0);

  private Placeholders() {}

  /** Returns the row with one gap in the place of each. */
  static Row asGaps(Row row) {
    for (int cell = 0; cell < row.size(); cell++) {
      if (lengthAt(row, cell) > 0) {
        return withGaps(row).withLiteral(row::literal);
      }
    }
    return row;
  }

  private static Row withGaps(Row row) {
    Row.Builder known = Row.builder();
    int cell = 0;
    while (cell < row.size()) {
      int length = lengthAt(row, cell);
      if (length > 0) {
        known.missing(row.name(cell));
      } else {
        CellValues.copy(row, cell, known);
      }
      cell += Math.max(1, length);
    }
    return known.build();
  }

  /** Returns how many cells the placeholder that begins here takes; 0 if none does. */
  private static int lengthAt(Row row, int cell) {
    if (row.isNumber(cell)) {
      return row.number(cell) == TEXT.charAt(0) && isArrayOfCodes(row, cell) ? TEXT.length() : 0;
    }
    String text = row.text(cell);
    return text.equals(TEXT) || text.equals(BYTES) || text.equals(ID) ? 1 : 0;
  }

  /** An array of numbers gets the text's character codes. */
  private static boolean isArrayOfCodes(Row row, int first) {
    String name = row.name(first);
    if (!name.endsWith(FIRST_ITEM) || first + TEXT.length() > row.size()) {
      return false;
    }
    String array = name.substring(0, name.length() - FIRST_ITEM.length());
    return IntStream.range(0, TEXT.length())
        .allMatch(
            item ->
                row.number(first + item) == TEXT.charAt(item)
                    && row.name(first + item).equals(FlatNames.element(array, item)));
  }
}
