package io.cobrastreams.topology.training;

import io.cobrastreams.streams.StreamSettings;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;

/** Tells from their rhythm whether more labels are about to come. Times are in milliseconds. */
final class LabelFlow {
  /** Labels that come closer together than this are one arrival. */
  private static final long MOMENT = 1000;

  /** So many pauses make a rhythm. Twice the longest is then rarely exceeded by chance. */
  private static final int PAUSES = 20;

  private final long quietPeriod;
  private final long longestWait;
  private final Deque<Long> pauses = new ArrayDeque<>();
  private long arrival;
  private long lastLabel;

  LabelFlow(StreamSettings settings, long now) {
    quietPeriod = settings.quietPeriod().toMillis();
    longestWait = settings.fitInterval().toMillis();
    arrival = now;
    lastLabel = now;
  }

  void labelsCame(long now) {
    if (now - arrival >= MOMENT) {
      // A pause that nobody would wait out ends the rhythm.
      if (now - lastLabel > longestWait) {
        pauses.clear();
      } else {
        pauses.add(now - lastLabel);
      }
      if (pauses.size() > PAUSES) {
        pauses.remove();
      }
      arrival = now;
    }
    lastLabel = now;
  }

  boolean goesOn(long now) {
    long usual = pauses.size() < PAUSES ? 0 : Math.min(2 * Collections.max(pauses), longestWait);
    return now - lastLabel < Math.max(quietPeriod, usual);
  }
}
