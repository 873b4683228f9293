package io.cobrastreams.format.text;

import io.cobrastreams.feature.Cells;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites numbers with decimal commas, grouped digits or an accountant's minus as plain ones.
 *
 * <p>Most such cells have one reading: {@code 12,5}, {@code 1.234,5}, {@code 1,234,567}. Those like
 * {@code 1,234} have two, and take the one that the rest of their column shows, or else the file.
 */
public final class LocalNumbers {
  private static final String SPACERS = "'’ \u00a0\u202f";
  private static final Pattern SPACER = Pattern.compile("[" + SPACERS + "]");
  private static final Pattern WITH_POINT = spelling(',', '.');
  private static final Pattern WITH_COMMA = spelling('.', ',');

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

  private static Pattern spelling(char groupMark, char decimalMark) {
    String group = "[" + groupMark + SPACERS + "]";
    String fraction = "[" + decimalMark + "]\\d++";
    String thousands = "[1-9]\\d{0,2}(?:" + group + "\\d{3}){1,9}";
    String lakhs = groupMark == ',' ? "|[1-9]\\d?(?:,\\d{2}){1,9},\\d{3}" : "";
    String whole = "(?:" + thousands + lakhs + "|\\d++)";
    return Pattern.compile(
        "[-+−]?(?:%s(?:%s)?|%2$s)(?:[eE][-+]?\\d++)?".formatted(whole, fraction));
  }

  /** Tells whether a cell is a number in some spelling. */
  public static boolean isNumber(String cell) {
    String signed = signFirst(cell);
    return !Double.isNaN(Cells.parse(cell))
        || WITH_COMMA.matcher(signed).matches()
        || WITH_POINT.matcher(signed).matches();
  }

  /** Learns from a row that is yet to be rewritten. */
  public void observe(List<String> cells) {
    for (int column = 0; column < Math.min(cells.size(), columnVotes.length); column++) {
      String cell = signFirst(cells.get(column));
      boolean comma = WITH_COMMA.matcher(cell).matches();
      // Two points and no comma make a version or an address as often as a number.
      if (comma != WITH_POINT.matcher(cell).matches() && (!comma || cell.contains(","))) {
        columnVotes[column] += comma ? 1 : -1;
        fileVotes += comma ? 1 : -1;
      }
    }
  }

  /** Returns a cell as a plain number, or as it is if it is no number; null if it is ambiguous. */
  public @Nullable String rewrite(int column, String original) {
    long votes = votes(column);
    if ((votes <= 0 && isPlain(original)) || holdsAWord(original)) {
      return original;
    }
    String cell = signFirst(original);
    boolean comma = WITH_COMMA.matcher(cell).matches();
    boolean point = WITH_POINT.matcher(cell).matches();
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
    String digits = SPACER.matcher(cell).replaceAll("");
    if (comma && (votes > 0 || cell.contains(","))) {
      return digits.replace(".", "").replace(',', '.');
    }
    return point ? digits.replace(",", "") : original;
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

  /** Turns {@code (5)} and {@code 5-} into {@code -5}. */
  private static String signFirst(String original) {
    String cell = original.strip();
    if (cell.length() > 2 && cell.startsWith("(") && cell.endsWith(")")) {
      return "-" + cell.substring(1, cell.length() - 1);
    }
    return cell.endsWith("-") ? "-" + cell.substring(0, cell.length() - 1) : cell;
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
