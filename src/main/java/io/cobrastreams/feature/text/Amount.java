package io.cobrastreams.feature.text;

import java.util.Currency;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it: $4,000.00, (12.50), 30%, 1 248 cc or 14:30.
 *
 * @param unit a currency, a percent sign or a unit; empty for a bare number
 */
public record Amount(double value, String unit) {
  /** The unit of a time of day or a duration. Its value counts the part before the colon. */
  public static final String CLOCK = "h:mm";

  private static final int LONGEST = 48;
  private static final Pattern PARTS =
      Pattern.compile(
          "(?<sign>[-+]?)(?<before>[A-Za-z]{0,3}\\p{Sc}|[A-Z]{3}(?= )|Rs\\.?)? ?(?<late>-?)"
              + "(?<number>[.,]?\\d++(?:[.,'’ ]\\d++)*+)"
              + " ?(?<after>[\\p{L}\\p{Sc}%‰°\"'](?:[\\p{L}\\p{Sc}°²³/. ]*[23]?|/100 ?km))?");
  private static final Pattern TIME =
      Pattern.compile("(?i)(\\d{1,3}):([0-5]\\d)(?::([0-5]\\d(?:\\.\\d+)?))? ?([ap]m)?");
  private static final Pattern SYMBOL =
      Pattern.compile("[A-Za-z]{0,3}\\p{Sc}|(?i:rs|kr|chf|zł)\\.?");
  private static final Set<String> ORDINALS = Set.of("st", "nd", "rd", "th");
  private static final Set<String> CURRENCY_CODES =
      Currency.getAvailableCurrencies().stream()
          .map(currency -> currency.getCurrencyCode().toLowerCase(Locale.ROOT))
          .collect(Collectors.toUnmodifiableSet());

  /** Reads a text, or returns null if it is no amount. */
  public static @Nullable Amount read(String text, boolean decimalComma) {
    if (text.length() > LONGEST) {
      return null;
    }
    String bare =
        FullWidth.narrow(text)
            .replace('\u00a0', ' ')
            .replace('\u202f', ' ')
            .replace('\u2212', '-')
            .strip();
    if (bare.indexOf(':') > 0) {
      return clock(bare);
    }
    // Accountants put a loss in brackets.
    boolean loss = bare.startsWith("(") && bare.endsWith(")");
    Matcher parts = PARTS.matcher(loss ? bare.substring(1, bare.length() - 1) : bare);
    if (!parts.matches()) {
      return null;
    }
    WrittenNumber number = WrittenNumber.of(parts.group("number"));
    String digits = decimalComma ? number.withComma() : number.withPoint();
    String before = fold(parts.group("before"));
    String after = fold(parts.group("after"));
    if (digits == null || ORDINALS.contains(after) || !(before.isEmpty() || isCurrency(before))) {
      return null;
    }
    double size = Double.parseDouble(digits);
    boolean negative = loss || parts.group("sign").equals("-") || parts.group("late").equals("-");
    return new Amount(negative ? 0 - size : size, (before + " " + after).strip());
  }

  /** Tells whether a unit is a currency, which people often leave unwritten. */
  public static boolean isCurrency(String unit) {
    return SYMBOL.matcher(unit).matches() || CURRENCY_CODES.contains(unit.toLowerCase(Locale.ROOT));
  }

  /** CC is cc, but MW is not mW, nor kB kb. */
  private static String fold(@Nullable String unit) {
    if (unit == null) {
      return "";
    }
    boolean cased = (unit.startsWith("M") && unit.length() <= 3) || unit.endsWith("B");
    return cased ? unit : unit.toLowerCase(Locale.ROOT);
  }

  private static @Nullable Amount clock(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches()) {
      return null;
    }
    int hours = Integer.parseInt(time.group(1));
    if (time.group(4) != null) {
      hours = hours % 12 + (time.group(4).equalsIgnoreCase("pm") ? 12 : 0);
    }
    double seconds = time.group(3) == null ? 0 : Double.parseDouble(time.group(3));
    return new Amount(hours + Integer.parseInt(time.group(2)) / 60.0 + seconds / 3600, CLOCK);
  }
}
