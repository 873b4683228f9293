package io.cobrastreams.feature.time;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Locale;

/**
 * How a column writes its times, as far as a cell alone does not tell. Every format also reads the
 * texts that can mean only one thing, such as ISO's. Stored models hold these names.
 */
public enum TimeFormat {
  /** Only what is clear by itself. A number is seconds to nanoseconds since 1970, by its size. */
  AUTO,
  DAY_FIRST,
  MONTH_FIRST,
  /** Numbers are a date's digits, from 2024 to 20240301123000. */
  DIGITS,
  DAYS,
  SECONDS,
  MILLIS,
  MICROS,

  /** Numbers are a year and its ISO week, as in 202452. */
  YEAR_WEEK,

  /** Numbers are a spreadsheet's days, which count from the end of 1899. */
  SPREADSHEET;

  /** Stands for a cell that holds no time. */
  public static final long NONE = Long.MIN_VALUE;

  /** Seconds in 1973. Smaller numbers are more often a count than a time. */
  private static final double LEAST_EPOCH = 1e8;

  /** Milliseconds in the year 5138. Beyond it, a number is in a finer unit. */
  private static final double MOST_MILLIS = 1e14;

  private static final LocalDateTime SPREADSHEET_START = LocalDateTime.of(1899, 12, 30, 0, 0);
  private static final double LAST_SPREADSHEET_DAY = 1e6;

  /** Returns the milliseconds since 1970 that a text names, or {@link #NONE}. */
  public long read(String text, ZoneId zone) {
    WrittenTime time = WrittenTime.of(text);
    if (time == null || (time.isAmbiguous() && this != DAY_FIRST && this != MONTH_FIRST)) {
      return NONE;
    }
    try {
      return time.millis(this == DAY_FIRST || (this != MONTH_FIRST && time.needsDayFirst()), zone);
    } catch (DateTimeException noSuchDay) {
      return NONE;
    }
  }

  /** Returns the milliseconds since 1970 that a number names, or {@link #NONE}. */
  public long read(double number, ZoneId zone) {
    double millis =
        switch (this) {
          case DAYS -> number * 86_400_000;
          case SECONDS -> number * 1000;
          case MILLIS -> number;
          case MICROS -> number / 1000;
          case DIGITS -> fromDigits(number, zone);
          case YEAR_WEEK -> fromYearAndWeek(number, zone);
          case SPREADSHEET -> fromSpreadsheet(number, zone);
          case AUTO, DAY_FIRST, MONTH_FIRST -> bySize(number);
        };
    // Fractions of a second are seldom exact in binary, and must not slip to the millisecond
    // before.
    return Math.abs(millis) < MOST_MILLIS ? (long) Math.floor(millis + 0.0004) : NONE;
  }

  /** Returns the minutes by which the clock of a text is ahead of UTC; 0 if it does not say. */
  public static int offsetOf(String text) {
    WrittenTime time =
        text.length() > "2024-03-01".length() && !text.endsWith("Z") ? WrittenTime.of(text) : null;
    return time == null || time.zone() == null ? 0 : time.zone().getTotalSeconds() / 60;
  }

  /** Returns the name that users know this format by. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static double bySize(double number) {
    if (number < LEAST_EPOCH || Double.isInfinite(number)) {
      return Double.NaN;
    }
    double millis = number < MOST_MILLIS / 1000 ? number * 1000 : number;
    for (int finer = 0; finer < 2 && millis >= MOST_MILLIS; finer++) {
      millis /= 1000;
    }
    return millis;
  }

  private static double fromDigits(double number, ZoneId zone) {
    String digits = Long.toString((long) number);
    if (number != Math.rint(number) || !digits.matches("(18|19|20|21)(\\d\\d){1,6}")) {
      return Double.NaN;
    }
    String full = digits + "00000101000000".substring(digits.length());
    long millis = AUTO.read(full.substring(0, 8) + "T" + full.substring(8), zone);
    return millis == NONE ? Double.NaN : (double) millis;
  }

  private static double fromYearAndWeek(double number, ZoneId zone) {
    String digits = Long.toString((long) number);
    long millis =
        number == Math.rint(number) && digits.matches("(19|20|21)\\d{4}")
            ? AUTO.read(digits.substring(0, 4) + "-W" + digits.substring(4), zone)
            : NONE;
    return millis == NONE ? Double.NaN : (double) millis;
  }

  /** A day's fraction has too few digits for milliseconds, so it is read to the second. */
  private static double fromSpreadsheet(double days, ZoneId zone) {
    return days >= 0 && days < LAST_SPREADSHEET_DAY
        ? (double)
            SPREADSHEET_START
                .plusSeconds(Math.round(days * 86_400))
                .atZone(zone)
                .toInstant()
                .toEpochMilli()
        : Double.NaN;
  }
}
