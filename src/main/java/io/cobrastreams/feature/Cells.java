package io.cobrastreams.feature;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** The one place that decides what a cell's text means. */
public final class Cells {
  private static final Set<String> GAPS =
      Set.of("", "na", "n/a", "#n/a", "nan", "null", "?", "\\n");

  private static final int LONGEST_GAP = GAPS.stream().mapToInt(String::length).max().orElseThrow();

  // Stricter than Double.parseDouble, which reads "3d" and "0x1p2" as numbers.
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+");
  private static final Pattern INFINITY = Pattern.compile("(?i)[+-]?inf(?:inity)?");
  private static final int LONGEST_QUOTE = 60;

  private Cells() {}

  /** Returns the number that a text spells, or NaN. */
  public static double parse(String text) {
    String bare = strip(text).replace('\u2212', '-'); // the typographic minus
    if (isPlainlyNoNumber(bare)) {
      return Double.NaN;
    }
    if (NUMBER.matcher(bare).matches()) {
      return Double.parseDouble(bare);
    }
    if (INFINITY.matcher(bare).matches()) {
      return bare.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return Double.NaN;
  }

  /** Tells whether a text is one of the usual ways to write "no value". */
  public static boolean isGap(String text) {
    String bare = strip(text);
    return bare.length() <= LONGEST_GAP && GAPS.contains(bare.toLowerCase(Locale.ROOT));
  }

  /** Writes a number so that it reads back the same, and alike on every JDK. */
  public static String spell(double number) {
    if (!Double.isFinite(number)) {
      return Double.toString(number);
    }
    if (number == Math.rint(number) && Math.abs(number) < 1e18) {
      return Long.toString((long) number);
    }
    // Most numbers were written with few digits, and then these are the ones that the search finds.
    double millionths = Math.rint(number * 1e6);
    if (Math.abs(millionths) < 1e15 && millionths / 1e6 == number) {
      return BigDecimal.valueOf((long) millionths, 6).stripTrailingZeros().toString();
    }
    // Double.toString changed its digits in JDK 19, and category names must not.
    BigDecimal exact = new BigDecimal(number);
    for (int digits = 15; ; digits++) {
      BigDecimal rounded = exact.round(new MathContext(digits));
      if (rounded.doubleValue() == number) {
        return rounded.stripTrailingZeros().toString();
      }
    }
  }

  /** Quotes a user's text for a message: short, on one line, with no control characters. */
  public static String quote(String text) {
    return "\"" + Wording.printable(text, LONGEST_QUOTE) + "\"";
  }

  /** Returns a row's names, as the array that like rows share. Do not change it. */
  public static String[] names(Row row) {
    return row.names();
  }

  /** Returns a row with a gap in one cell. */
  public static Row without(Row row, int gap) {
    Row.Builder copy = Row.builder();
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell != gap && row.isText(cell)) {
        copy.text(row.name(cell), row.text(cell));
      } else {
        copy.number(row.name(cell), cell == gap ? Double.NaN : row.number(cell));
      }
    }
    return copy.build();
  }

  /** Trims a text and composes its accents, which some systems write as separate marks. */
  public static String canonical(String text) {
    return Normalizer.normalize(strip(text), Normalizer.Form.NFC);
  }

  /** Trims spaces, the no-break ones of spreadsheets too. */
  public static String strip(String text) {
    return text.replace('\u00a0', ' ').strip();
  }

  /** Spares most names and times the patterns. */
  private static boolean isPlainlyNoNumber(String bare) {
    char first = bare.isEmpty() ? 'x' : bare.charAt(0);
    return (first > '9' && first != 'i' && first != 'I') || bare.indexOf(':') >= 0;
  }
}
