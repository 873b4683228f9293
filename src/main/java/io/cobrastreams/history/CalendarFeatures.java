package io.cobrastreams.history;

import io.cobrastreams.feature.time.Cycle;
import java.time.Instant;
import java.time.zone.ZoneRules;

/** Where a time lies in the day, the week and the year. */
final class CalendarFeatures {
  private static final long DAY = Season.DAY.millis;
  private static final double DAYS_IN_A_YEAR = 365.2425;

  private CalendarFeatures() {}

  /** Returns what the zone's clocks show at an instant, as milliseconds since 1970. */
  static long local(long time, ZoneRules zone) {
    return time + 1000L * zone.getOffset(Instant.ofEpochMilli(time)).getTotalSeconds();
  }

  static void write(long time, ZoneRules zone, Seasonality seasonality, FeatureSink out) {
    long local = local(time, zone);
    long day = Math.floorDiv(local, DAY);
    for (Season season : Season.values()) {
      if (season == Season.YEAR
          ? !seasonality.spansAYear()
          : !seasonality.seasons().contains(season)) {
        continue;
      }
      switch (season) {
        case HOUR -> cycle("minute of the hour", local, season.millis, out);
        case DAY -> cycle("time of day", local, DAY, out);
        case WEEK -> {
          int weekday = Math.floorMod(day + 3, 7); // 1970 began on a Thursday
          out.other("weekday", weekday);
          out.other("weekend", weekday >= 5 ? 1 : 0);
        }
        case YEAR -> cycle("day of the year", local, Math.round(DAYS_IN_A_YEAR * DAY), out);
      }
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
