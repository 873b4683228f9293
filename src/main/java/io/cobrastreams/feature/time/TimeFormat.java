package io.cobrastreams.feature.time;

import java.time.DateTimeException;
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
  MICROS;

  /** Stands for a cell that holds no time. */
  public static final long NONE = Long.MIN_VALUE;

  /** Seconds in 1973. Smaller numbers are more often a count than a time. */
  private static final double LEAST_EPOCH = 1e8;

  /** Milliseconds in the year 5138. Beyond it, a number is in a finer unit. */
  private static final double MOST_MILLIS = 1e14;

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
          case AUTO, DAY_FIRST, MONTH_FIRST -> bySize(number);
        };
    // Fractions of a second are seldom exact in binary, and must not slip to the millisecond
    // before.
    return Math.abs(millis) < MOST_MILLIS ? (long) Math.floor(millis + 0.0004) : NONE;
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
}
