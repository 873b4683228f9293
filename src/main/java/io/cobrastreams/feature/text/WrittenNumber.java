package io.cobrastreams.feature.text;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number with a decimal comma, grouped digits or an accountant's minus. Most have one reading:
 * {@code 12,5}, {@code 1.234,5}, {@code 1,234,567}. Those like {@code 1,234} have two.
 *
 * @param withPoint the plain number, if the text can be read with a decimal point
 * @param withComma the same for a decimal comma
 */
public record WrittenNumber(@Nullable String withPoint, @Nullable String withComma) {
  private static final String SPACERS = "'’ \u00a0\u202f";
  private static final Pattern SPACER = Pattern.compile("[" + SPACERS + "]");
  private static final Pattern WITH_POINT = spelling(',', '.');
  private static final Pattern WITH_COMMA = spelling('.', ',');

  private static Pattern spelling(char groupMark, char decimalMark) {
    String group = "[" + groupMark + SPACERS + "]";
    String fraction = "[" + decimalMark + "]\\d++";
    // Groups of two are India's: 12,34,567.
    String whole =
        "(?:[1-9]\\d{0,2}(?:%1$s\\d{2,3}(?=%1$s\\d)){0,15}%1$s\\d{3}|\\d++)".formatted(group);
    return Pattern.compile(
        "[-+−]?(?:%s(?:%s)?|%2$s)(?:[eE][-+]?\\d++)?".formatted(whole, fraction));
  }

  /** Reads a text both ways. */
  public static WrittenNumber of(String text) {
    String signed = signFirst(text.strip());
    String digits = SPACER.matcher(signed).replaceAll("");
    return new WrittenNumber(
        WITH_POINT.matcher(signed).matches() ? digits.replace(",", "") : null,
        WITH_COMMA.matcher(signed).matches() ? digits.replace(".", "").replace(',', '.') : null);
  }

  /** Returns the number that a text spells with no help from its column, or NaN. */
  public static double alone(String text) {
    WrittenNumber number = of(text);
    if (number.withPoint != null) {
      return number.withComma == null || !text.contains(",") ? parse(number.withPoint) : Double.NaN;
    }
    // Two points and no comma make a version or an address as often as a number.
    return number.withComma != null && text.contains(",") ? parse(number.withComma) : Double.NaN;
  }

  private static double parse(String plain) {
    return Double.parseDouble(plain.replace('−', '-'));
  }

  /** Turns {@code (5)} and {@code 5-} into {@code -5}. */
  private static String signFirst(String text) {
    if (text.length() > 2 && text.startsWith("(") && text.endsWith(")")) {
      return "-" + text.substring(1, text.length() - 1);
    }
    return text.endsWith("-") ? "-" + text.substring(0, text.length() - 1) : text;
  }
}
