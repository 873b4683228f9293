package io.cobrastreams.feature.time;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A text that looks like a date, taken apart.
 *
 * @param first the month, or for a date that ends in its year, whichever number comes first
 * @param yearLast whether the text leaves open which of its two numbers is the month
 * @param clock the time since the day began, which for 24:00 is a whole day
 * @param zone the offset that the text names, if it does
 */
record WrittenTime(
    int year, int first, int second, boolean yearLast, Duration clock, @Nullable ZoneOffset zone) {
  private static final int LONGEST = 80;
  private static final int FIRST_YEAR_OF_TWO_DIGITS = 1969;
  private static final List<String> MONTHS =
      Arrays.stream(Month.values()).map(month -> month.name().toLowerCase(Locale.ROOT)).toList();

  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
  private static final Pattern YEAR_FIRST =
      Pattern.compile(
          "(\\d{4})(?:([-/.])(\\d\\d?)\\2(\\d\\d?)|[-/](\\d\\d?)$|(\\d\\d)(\\d\\d)(?=t))");
  private static final Pattern YEAR_LAST =
      Pattern.compile(WEEKDAY + "(\\d\\d?)([-/.])(\\d\\d?)\\2(\\d{4}|\\d\\d)");
  private static final Pattern DAY_THEN_NAME =
      Pattern.compile(
          WEEKDAY
              + "(\\d\\d?)(?:st|nd|rd|th|\\.)?[-/ ]?([a-z]{3,9})\\.?[-/, ]{0,2}(\\d{4}|\\d\\d)");
  private static final Pattern NAME_THEN_DAY =
      Pattern.compile(
          WEEKDAY + "([a-z]{3,9})\\.?[- ]+(?:(\\d\\d?)(?:st|nd|rd|th)?[-, ]+)?(\\d{4})");
  private static final Pattern QUARTER =
      Pattern.compile("(\\d{4})[-/ ]?q([1-4])|q([1-4])[-/ ]?(\\d{4})");
  private static final Pattern WEEK = Pattern.compile("(\\d{4})[-/ ]?w(\\d\\d?)(?:-?([1-7]))?");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:[t_:, ]+(\\d\\d?)(?:[:.]?(\\d\\d)(?:[:.]?(\\d\\d)(?:[.,](\\d{1,9}))?)?)? ?([ap]m)?)?"
              + " ?(z|utc|gmt)?(?:([+-])(\\d\\d?)(?::?(\\d\\d))?)?(?: ?utc|\\[.*])?");

  /** Takes a text apart, or returns null if it is no date. */
  static @Nullable WrittenTime of(String text) {
    if (text.length() > LONGEST) {
      return null;
    }
    try {
      WrittenTime plain = plainIso(text);
      return plain != null
          ? plain
          : spelled(text.replace('\u202f', ' ').strip().toLowerCase(Locale.ROOT));
    } catch (DateTimeException outOfRange) {
      return null;
    }
  }

  /** Returns the instant, with the first number as the day or as the month; or throws. */
  long millis(boolean dayFirst, ZoneId fallback) {
    boolean swap = yearLast && dayFirst;
    return LocalDate.of(year, swap ? second : first, swap ? first : second)
        .atStartOfDay()
        .plus(clock)
        .atZone(zone == null ? fallback : zone)
        .toInstant()
        .toEpochMilli();
  }

  boolean needsDayFirst() {
    return yearLast && first > 12 && second <= 12;
  }

  boolean needsMonthFirst() {
    return yearLast && second > 12 && first <= 12;
  }

  /** Tells whether the text names one date if the day comes first, and another if not. */
  boolean isAmbiguous() {
    return yearLast && first <= 12 && second <= 12 && first != second;
  }

  /**
   * Reads 2024-03-01T12:00:00.25Z, or less of it, as topics have it, at a tenth of the patterns'
   * cost.
   */
  private static @Nullable WrittenTime plainIso(String text) {
    String shape = "0000-00-00T00:00:00.000000000";
    int point = shape.indexOf('.');
    boolean utc = text.endsWith("Z");
    int end = text.length() - (utc ? 1 : 0);
    if (end > shape.length()
        || (end != point && end != point - ":00".length() && end <= point + 1)) {
      return null;
    }
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      if (shape.charAt(i) != (c >= '0' && c <= '9' ? '0' : c == ' ' ? 'T' : c)) {
        return null;
      }
    }
    int nanos = 0;
    for (int i = point + 1; i < shape.length(); i++) {
      nanos = 10 * nanos + (i < end ? text.charAt(i) - '0' : 0);
    }
    return new WrittenTime(
        Integer.parseInt(text, 0, 4, 10),
        pair(text, 5),
        pair(text, 8),
        false,
        clock(pair(text, 11), pair(text, 14), end < point ? 0 : pair(text, 17), nanos),
        utc ? ZoneOffset.UTC : null);
  }

  private static Duration clock(int hour, int minute, int second, int nanos) {
    return hour == 24 && minute + second + nanos == 0
        ? Duration.ofDays(1)
        : Duration.ofNanos(LocalTime.of(hour, minute, second, nanos).toNanoOfDay());
  }

  private static int pair(String text, int at) {
    return Integer.parseInt(text, at, at + 2, 10);
  }

  private static @Nullable WrittenTime spelled(String text) {
    Matcher date = YEAR_FIRST.matcher(text);
    if (date.lookingAt()) {
      int month = number(date, 3) + number(date, 5) + number(date, 6);
      int day = date.group(5) != null ? 1 : number(date, 4) + number(date, 7);
      return withClock(number(date, 1), month, day, false, text.substring(date.end()));
    }
    if (date.usePattern(YEAR_LAST).lookingAt()) {
      // Nobody writes the month first with dots.
      boolean dotted = date.group(2).equals(".") && number(date, 3) <= 12;
      return withClock(
          year(date.group(4)),
          number(date, dotted ? 3 : 1),
          number(date, dotted ? 1 : 3),
          !dotted,
          text.substring(date.end()));
    }
    if (date.usePattern(DAY_THEN_NAME).lookingAt()) {
      return withClock(
          year(date.group(3)),
          month(date.group(2)),
          number(date, 1),
          false,
          text.substring(date.end()));
    }
    if (date.usePattern(NAME_THEN_DAY).lookingAt()) {
      int day = date.group(2) == null ? 1 : number(date, 2);
      return withClock(
          number(date, 3), month(date.group(1)), day, false, text.substring(date.end()));
    }
    return period(text);
  }

  /** Reads a quarter or an ISO week, as the day on which it begins. */
  private static @Nullable WrittenTime period(String text) {
    Matcher period = QUARTER.matcher(text);
    if (period.matches()) {
      int month = 3 * (number(period, 2) + number(period, 3)) - 2;
      return withClock(number(period, 1) + number(period, 4), month, 1, false, "");
    }
    if (!period.usePattern(WEEK).matches()) {
      return null;
    }
    String week = period.group(2).length() == 1 ? "0" + period.group(2) : period.group(2);
    LocalDate day =
        LocalDate.parse(
            period.group(1) + "-W" + week + "-" + Math.max(1, number(period, 3)),
            DateTimeFormatter.ISO_WEEK_DATE);
    return withClock(day.getYear(), day.getMonthValue(), day.getDayOfMonth(), false, "");
  }

  private static @Nullable WrittenTime withClock(
      int year, int first, int second, boolean yearLast, String rest) {
    Matcher clock = CLOCK.matcher(rest);
    if (first < 1 || second < 1 || !clock.matches()) {
      return null;
    }
    int hour = number(clock, 1);
    if (clock.group(5) != null && hour <= 12) {
      hour = hour % 12 + (clock.group(5).equals("pm") ? 12 : 0);
    }
    String fraction = Objects.requireNonNullElse(clock.group(4), "");
    int nanos = Integer.parseInt((fraction + "000000000").substring(0, 9));
    int sign = "-".equals(clock.group(7)) ? -1 : 1;
    return new WrittenTime(
        year,
        first,
        second,
        yearLast,
        clock(hour, number(clock, 2), number(clock, 3), nanos),
        clock.group(6) == null && clock.group(7) == null
            ? null
            : ZoneOffset.ofHoursMinutes(sign * number(clock, 8), sign * number(clock, 9)));
  }

  private static int number(Matcher match, int group) {
    return match.group(group) == null ? 0 : Integer.parseInt(match.group(group));
  }

  private static int year(String digits) {
    int year = Integer.parseInt(digits);
    return digits.length() > 2
        ? year
        : FIRST_YEAR_OF_TWO_DIGITS + Math.floorMod(year - FIRST_YEAR_OF_TWO_DIGITS, 100);
  }

  /** Returns the number of the month whose English name starts so, or 0. */
  private static int month(String name) {
    return 1
        + IntStream.range(0, 12).filter(m -> MONTHS.get(m).startsWith(name)).findFirst().orElse(-1);
  }
}
