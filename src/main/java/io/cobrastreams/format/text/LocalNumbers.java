package io.cobrastreams.format.text;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.text.WrittenNumber;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a file's {@link WrittenNumber}s as plain ones. One that has two readings takes the one
 * that the rest of its column shows, or else the file.
 */
public final class LocalNumbers {
  private final @Nullable Character stated;
  private final boolean commaDelimited;
  private final Notes notes;

  // Cells that need a decimal comma, less those that need a point.
  private final long[] columnVotes;
  private long fileVotes;

  public LocalNumbers(int columns, char delimiter, @Nullable Character stated, Notes notes) {
    this.stated = stated;
    this.commaDelimited = delimiter == ',';
    this.notes = notes;
    this.columnVotes = new long[columns];
  }

  /** Tells whether a cell is a number in some spelling. */
  public static boolean isNumber(String cell) {
    WrittenNumber number = WrittenNumber.of(cell);
    return !Double.isNaN(Cells.parse(cell))
        || number.withComma() != null
        || number.withPoint() != null;
  }

  /** Learns from a row that is yet to be rewritten. */
  public void observe(List<String> cells) {
    for (int column = 0; column < Math.min(cells.size(), columnVotes.length); column++) {
      String cell = cells.get(column);
      WrittenNumber number = WrittenNumber.of(cell);
      boolean comma = number.withComma() != null;
      if (comma != (number.withPoint() != null) && !Double.isNaN(WrittenNumber.alone(cell))) {
        columnVotes[column] += comma ? 1 : -1;
        fileVotes += comma ? 1 : -1;
      }
    }
  }

  /** Returns a cell as a plain number, or as it is if it is no number; null if it is ambiguous. */
  public @Nullable String rewrite(int column, String cell) {
    long votes = votes(column);
    if ((votes <= 0 && isPlain(cell)) || holdsAWord(cell)) {
      return cell;
    }
    WrittenNumber number = WrittenNumber.of(cell);
    boolean comma = number.withComma() != null;
    boolean point = number.withPoint() != null;
    if (stated != null) {
      comma &= stated == ',';
      point &= stated == '.';
    } else if (comma && point && (cell.contains(",") || (votes > 0 && cell.contains(".")))) {
      if (votes == 0) {
        return null;
      }
      comma = votes > 0;
      notes.add(
          "Read numbers such as 1,234 and 1.234 with a decimal %s, as others in the file have it. If that is wrong, pass --decimal."
              .formatted(comma ? "comma" : "point"));
    }
    if (comma && (votes > 0 || cell.contains(","))) {
      return number.withComma();
    }
    return point ? number.withPoint() : cell;
  }

  private long votes(int column) {
    if (stated != null) {
      return stated == ',' ? 1 : -1;
    }
    if (columnVotes[column] != 0) {
      return columnVotes[column];
    }
    // Between commas, one quoted "1,5" says little about the other columns.
    return commaDelimited && fileVotes == 1 ? 0 : fileVotes;
  }

  /** The only letter that a number can have is an exponent's. */
  private static boolean holdsAWord(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (Character.isLetter(c) && c != 'e' && c != 'E') {
        return true;
      }
    }
    return false;
  }

  /** Spares most cells the patterns. */
  private static boolean isPlain(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if ((c < '0' || c > '9') && c != '.' && (c != '-' || i > 0)) {
        return false;
      }
    }
    return true;
  }
}
