package io.cobrastreams.feature.time;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * Lengths of time, in milliseconds. Whole multiples of {@link #MONTH} go by the calendar, so one
 * number serves for a delay, a step or a horizon in any unit.
 */
public final class Spans {
  public static final long DAY = Duration.ofDays(1).toMillis();

  /** The mean length of a month. */
  public static final long MONTH = ChronoUnit.MONTHS.getDuration().toMillis();

  /** No run of months is shorter than its mean length by more than this. */
  private static final long MONTHS_VARY_BY = 3 * DAY;

  private static final List<Unit> UNITS =
      List.of(
          new Unit("d", DAY), new Unit("h", 3_600_000), new Unit("m", 60_000), new Unit("s", 1000));

  private record Unit(String symbol, long millis) {}

  private Spans() {}

  /** Returns "30m" or "1.5d", as options take them, to a tenth of the unit. */
  public static String spell(long span) {
    if (isInMonths(span)) {
      return span / MONTH + "mo";
    }
    return UNITS.stream()
        .filter(unit -> span >= unit.millis)
        .findFirst()
        .map(
            unit ->
                BigDecimal.valueOf(Math.round(10.0 * span / unit.millis), 1)
                        .stripTrailingZeros()
                        .toPlainString()
                    + unit.symbol)
        .orElse(span + "ms");
  }

  public static boolean isInMonths(long span) {
    return span != 0 && span % MONTH == 0;
  }

  /** Returns the least time that a span can take. */
  public static long shortest(long span) {
    return isInMonths(span) ? span - MONTHS_VARY_BY : span;
  }

  /** Returns a measured span as whole months, if it is as long as some months can be. */
  public static long recognized(long span) {
    long months = Math.round((double) span / MONTH);
    return months > 0 && Math.abs(span - months * MONTH) <= MONTHS_VARY_BY && span != 28 * DAY
        ? months * MONTH
        : span;
  }

  /** Moves a time on the clock by a span, which may be negative. A month's last day stays one. */
  public static long plus(long local, long span) {
    if (!isInMonths(span)) {
      return local + span;
    }
    LocalDate day = LocalDate.ofEpochDay(Math.floorDiv(local, DAY));
    LocalDate moved = day.plusMonths(span / MONTH);
    boolean last = day.getDayOfMonth() == day.lengthOfMonth();
    return (last ? moved.withDayOfMonth(moved.lengthOfMonth()) : moved).toEpochDay() * DAY
        + Math.floorMod(local, DAY);
  }
}
