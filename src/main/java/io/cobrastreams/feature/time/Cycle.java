package io.cobrastreams.feature.time;

import java.time.Duration;

/** A period of the calendar. Stored models hold these names. */
public enum Cycle {
  DAY(Duration.ofDays(1)),
  WEEK(Duration.ofDays(7)),
  YEAR(Duration.ofSeconds(31_556_952));

  private final long millis;

  Cycle(Duration length) {
    millis = length.toMillis();
  }

  public long millis() {
    return millis;
  }

  /** Returns how far through this period a time on the wall clock is, from 0 to 1. */
  public double phase(long local) {
    // Weeks start on Monday, and 1970 on a Thursday.
    long since = this == WEEK ? local + 3 * DAY.millis : local;
    return (double) Math.floorMod(since, millis) / (double) millis;
  }

  /** Two parabolas, which are close to a sine and far cheaper than one that is alike everywhere. */
  public static double wave(double phase) {
    double x = 1 - 2 * phase;
    return 4 * x * (1 - Math.abs(x));
  }
}
