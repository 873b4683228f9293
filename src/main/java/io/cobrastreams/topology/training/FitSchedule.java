package io.cobrastreams.topology.training;

import io.cobrastreams.streams.StreamSettings;
import java.time.Duration;

/**
 * Says when changed rows have waited long enough: the more of them, the shorter. Times are
 * wall-clock milliseconds.
 */
final class FitSchedule {
  // Records are waiting for the first model, so a steady flow must not put it off for long.
  private static final Duration FIRST_INTERVAL = Duration.ofSeconds(10);

  /** A batch with this share of all rows is fitted after the quiet period. */
  private static final double LARGE_SHARE = 0.05;

  /** Among few rows, each one of a trickle would be a large share. */
  private static final int SMALLEST_BATCH = 10;

  /** This share of all rows, however it came, is fitted after the interval. */
  private static final double ENOUGH_SHARE = 0.01;

  /** Shares are of at most this many rows, so that a long history does not put fits off. */
  private static final long MOST_ROWS = 10_000_000;

  /** Any change is fitted after this many intervals. */
  private static final int MOST_INTERVALS = 30;

  private final Duration quietPeriod;
  private final Duration interval;
  private long lastRow;
  private long waitingSince;
  private boolean waiting;
  private boolean rowSinceLastLook;
  private boolean urgent;
  private long changedSinceFit;
  private long changedSinceQuiet;

  FitSchedule(StreamSettings settings, long now) {
    quietPeriod = settings.quietPeriod();
    interval = settings.fitInterval();
    lastRow = now;
  }

  /** Counts rows that were added, replaced or removed. Even a count of 0 ends a quiet time. */
  void rowsChanged(long count, long now) {
    changedSinceFit += count;
    changedSinceQuiet += count;
    lastRow = now;
    rowSinceLastLook = true;
  }

  /** Treats the next fit as that of a large batch, however few rows have changed. */
  void refitSoon() {
    urgent = true;
  }

  /** A test driver's clock jumps, and the jump is a quiet time, not a stall. */
  void clockWasMoved() {
    rowSinceLastLook = false;
  }

  /** Lets the interval run, though no fit may begin yet. */
  void beginWaiting(long now) {
    if (!waiting) {
      waiting = true;
      waitingSince = now;
    }
  }

  /**
   * Tells whether to fit now, and if so starts counting anew. Ask only while the rows or the
   * settings differ from those last fitted.
   */
  boolean isDue(long now, boolean first, long rowsInAll) {
    beginWaiting(now);
    // A long gap with no look in it was a stall of this thread, not a quiet topic.
    boolean quiet = !rowSinceLastLook && since(lastRow, now).compareTo(quietPeriod) >= 0;
    rowSinceLastLook = false;
    long rows = Math.min(rowsInAll, MOST_ROWS);
    boolean large = changedSinceQuiet >= Math.max(SMALLEST_BATCH, LARGE_SHARE * rows);
    boolean due =
        (quiet && (first || urgent || large)) || hasWaited(since(waitingSince, now), first, rows);
    if (quiet || due) {
      changedSinceQuiet = 0;
    }
    if (due) {
      changedSinceFit = 0;
      urgent = false;
      waiting = false;
    }
    return due;
  }

  private boolean hasWaited(Duration waited, boolean first, long rows) {
    if (first && waited.compareTo(FIRST_INTERVAL) >= 0) {
      return true;
    }
    boolean enough = first || urgent || changedSinceFit >= ENOUGH_SHARE * rows;
    return waited.dividedBy(enough ? 1 : MOST_INTERVALS).compareTo(interval) >= 0;
  }

  private static Duration since(long then, long now) {
    return Duration.ofMillis(now - then);
  }
}
