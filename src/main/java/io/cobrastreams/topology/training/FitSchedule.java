package io.cobrastreams.topology.training;

import io.cobrastreams.streams.StreamSettings;
import java.time.Duration;

/** Says when a changed sample has waited long enough. Times are wall-clock milliseconds. */
final class FitSchedule {
  // Records are waiting for the first model, so a steady flow must not put it off for long.
  private static final Duration FIRST_INTERVAL = Duration.ofSeconds(10);

  private final Duration quietPeriod;
  private final Duration interval;
  private long lastRow;
  private long waitingSince;
  private boolean waiting;
  private boolean rowSinceLastLook;

  FitSchedule(StreamSettings settings, long now) {
    quietPeriod = settings.quietPeriod();
    interval = settings.fitInterval();
    lastRow = now;
  }

  void rowArrived(long now) {
    lastRow = now;
    rowSinceLastLook = true;
  }

  /** A test driver's clock jumps, and the jump is a quiet time, not a stall. */
  void clockWasMoved() {
    rowSinceLastLook = false;
  }

  /** Tells whether to fit now. Ask only while the sample differs from the one last fitted. */
  boolean isDue(long now, boolean first) {
    if (!waiting) {
      waiting = true;
      waitingSince = now;
    }
    // A long gap with no look in it was a stall of this thread, not a quiet topic.
    boolean quiet = !rowSinceLastLook && since(lastRow, now).compareTo(quietPeriod) >= 0;
    rowSinceLastLook = false;
    Duration longest = first && FIRST_INTERVAL.compareTo(interval) < 0 ? FIRST_INTERVAL : interval;
    boolean due = quiet || since(waitingSince, now).compareTo(longest) >= 0;
    waiting = !due;
    return due;
  }

  private static Duration since(long then, long now) {
    return Duration.ofMillis(now - then);
  }
}
