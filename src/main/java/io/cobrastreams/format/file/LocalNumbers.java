package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites numbers with decimal commas or grouped digits as plain ones.
 *
 * <p>Most such cells have one reading: {@code 12,5}, {@code 1.234,5}, {@code 1,234,567}. Those like
 * {@code 1,234} have two, and take the one that the rest of their column shows, or else the file.
 */
final class LocalNumbers {
  private static final Pattern WITH_POINT = spelling("[,'’ \u00a0\u202f]", "\\.");
  private static final Pattern WITH_COMMA = spelling("[.'’ \u00a0\u202f]", ",");
  private static final Pattern GROUPING = Pattern.compile("['’ \u00a0\u202f]");

  private final @Nullable Character stated;
  private final boolean commaDelimited;

  // Cells that need a decimal comma, less those that need a point.
  private final long[] columnVotes;
  private long fileVotes;

  LocalNumbers(int columns, char delimiter, @Nullable Character stated) {
    this.stated = stated;
    this.commaDelimited = delimiter == ',';
    this.columnVotes = new long[columns];
  }

  private static Pattern spelling(String group, String mark) {
    String western = "[1-9]\\d{0,2}(?:" + group + "\\d{3}){1,9}";
    String indian = "[1-9]\\d?(?:" + group + "\\d{2}){1,9}" + group + "\\d{3}";
    String whole = "(?:" + western + "|" + (mark.equals(",") ? "" : indian + "|") + "\\d++)";
    return Pattern.compile(
        "[-+−]?(?:%s(?:%s\\d++)?|%s\\d++)(?:[eE][-+]?\\d++)?".formatted(whole, mark, mark));
  }

  /** Tells whether a cell is a number in some spelling. */
  static boolean isNumber(String cell) {
    return !Double.isNaN(Cells.parse(cell))
        || WITH_COMMA.matcher(cell.strip()).matches()
        || WITH_POINT.matcher(cell.strip()).matches();
  }

  /** Learns from a row that is yet to be rewritten. */
  void observe(List<String> cells) {
    for (int column = 0; column < Math.min(cells.size(), columnVotes.length); column++) {
      String cell = cells.get(column).strip();
      boolean comma = WITH_COMMA.matcher(cell).matches();
      // Two points and no comma make a version or an address as often as a number.
      if (comma != WITH_POINT.matcher(cell).matches() && (!comma || cell.contains(","))) {
        columnVotes[column] += comma ? 1 : -1;
        fileVotes += comma ? 1 : -1;
      }
    }
  }

  /** Returns a cell as a plain number, or as it is if it is no number; null if it is ambiguous. */
  @Nullable String rewrite(int column, String original) {
    long votes = votes(column);
    if (votes <= 0 && isPlain(original)) {
      return original;
    }
    String cell = original.strip();
    boolean comma = WITH_COMMA.matcher(cell).matches();
    boolean point = WITH_POINT.matcher(cell).matches();
    if (stated != null || (comma && point)) {
      if (votes == 0 && cell.contains(",")) {
        return null;
      }
      comma &= votes > 0;
      point &= votes <= 0;
    }
    if (comma && (votes > 0 || cell.contains(","))) {
      return GROUPING.matcher(cell).replaceAll("").replace(".", "").replace(',', '.');
    }
    return point ? GROUPING.matcher(cell).replaceAll("").replace(",", "") : original;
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

  private static boolean isPlain(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if ((c < '0' || c > '9') && c != '.' && c != '-') {
        return false;
      }
    }
    return true;
  }
}
