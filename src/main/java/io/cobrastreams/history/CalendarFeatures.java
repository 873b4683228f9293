package io.cobrastreams.history;

import io.cobrastreams.feature.time.Cycle;
import java.time.LocalDate;

/** Where a time lies in the day, the week and the year. */
final class CalendarFeatures {
  private static final long DAY = Season.DAY.millis;
  private static final double DAYS_IN_A_YEAR = 365.2425;

  private CalendarFeatures() {}

  static void write(long local, Seasonality seasonality, FeatureSink out) {
    for (Season season : Season.values()) {
      if (season == Season.YEAR
          ? seasonality.spansAYear()
          : seasonality.seasons().contains(season)) {
        write(local, season, out);
      }
    }
  }

  private static void write(long local, Season season, FeatureSink out) {
    switch (season) {
      case HOUR -> cycle("minute of the hour", local, season.millis, out);
      case DAY -> cycle("time of day", local, DAY, out);
      case WEEK -> {
        int weekday = Math.floorMod(Math.floorDiv(local, DAY) + 3, 7); // 1970 began on a Thursday
        out.other("weekday", weekday);
        out.other("weekend", weekday >= 5 ? 1 : 0);
      }
      case YEAR -> cycle("day of the year", local, Math.round(DAYS_IN_A_YEAR * DAY), out);
    }
  }

  /** Writes where a time lies in its month, and among the holidays. */
  static void writeDates(long local, Dates dates, FeatureSink out) {
    long day = Math.floorDiv(local, DAY);
    dates.cycles().forEach(cycle -> write(local, cycle, out));
    if (dates.daysOfTheMonth()) {
      LocalDate date = LocalDate.ofEpochDay(day);
      int left = date.lengthOfMonth() - date.getDayOfMonth();
      out.other("day of the month", date.getDayOfMonth());
      out.other("day of the month", left);
      out.other("day of the month", date.getDayOfMonth() == 1 ? 1 : 0);
      out.other("day of the month", left == 0 ? 1 : 0);
    }
    if (!dates.holidays().isEmpty()) {
      int step = dates.daysInAStep();
      out.other("holiday", dates.holidaysIn(day, step));
      out.other("holiday just after", dates.holidaysIn(day + step, step));
      out.other("holiday just before", dates.holidaysIn(day - step, step));
      out.other("holiday a week before", dates.holidaysIn(day - 7, step));
    }
  }

  /** Trees want the plain phase. Smooth machines want a circle, on which midnight is no edge. */
  private static void cycle(String name, long local, long period, FeatureSink out) {
    double phase = (double) Math.floorMod(local, period) / (double) period;
    out.other(name, phase);
    out.other(name, Cycle.wave(phase));
    out.other(name, Cycle.wave((phase + 0.25) % 1));
  }
}
