package io.cobrastreams.format.file;

import io.cobrastreams.feature.Cells;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** What a sheet's number format makes of a number, which for a date or a time counts days. */
enum CellFormat {
  NUMBER,
  PERCENT,
  DATE,
  /** A built-in format that shows a date in one East Asian language and a time in another. */
  DATE_OR_TIME,
  TIME_OF_DAY,
  /** Hours that go on past 24. */
  HOURS,
  /** Minutes and whole seconds. */
  MINUTES;

  private static final long MILLIS_OF_A_DAY = Duration.ofDays(1).toMillis();
  private static final Pattern LITERAL =
      Pattern.compile("\"[^\"]*+\"|\\[(?![hms]++])[^]]*+]|[\\\\_*].");

  static CellFormat builtIn(int id) {
    return switch (id) {
      case 9, 10 -> PERCENT;
      case 14, 15, 16, 17, 22 -> DATE;
      case 18, 19, 20, 21, 32, 33, 47 -> TIME_OF_DAY;
      case 45 -> MINUTES;
      case 46 -> HOURS;
      default -> (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? DATE_OR_TIME : NUMBER;
    };
  }

  /** Judges a code such as {@code yyyy-mm-dd} by its letters outside literals and brackets. */
  static CellFormat ofCode(String code) {
    String shown = LITERAL.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("");
    if (StringUtils.containsAny(shown, 'y', 'd')) {
      return DATE;
    }
    if (shown.contains("h")) {
      return shown.contains("[") ? HOURS : TIME_OF_DAY;
    }
    if (shown.contains(":s")) {
      return shown.contains(".0") ? HOURS : MINUTES;
    }
    return shown.contains("%") ? PERCENT : NUMBER;
  }

  /** Writes a number as a CSV file would have it, but unrounded, and with dates in ISO. */
  String text(double number, LocalDate epoch) {
    Duration time = Duration.ofMillis(Math.round(number * MILLIS_OF_A_DAY));
    return switch (this) {
      case NUMBER -> Cells.spell(number);
      case PERCENT -> new BigDecimal(Cells.spell(number)).movePointRight(2).toPlainString() + "%";
      case DATE -> DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(epoch.atStartOfDay().plus(time));
      case DATE_OR_TIME -> (number < 1 ? TIME_OF_DAY : DATE).text(number, epoch);
      case TIME_OF_DAY -> ClockText.of(time.minusDays(time.toDays()));
      case HOURS -> ClockText.of(time);
      // The part before the colon is what counts, so minutes take the place of hours.
      case MINUTES -> ClockText.of(Duration.ofMinutes(Math.round(time.toMillis() / 1e3)));
    };
  }
}
