package io.cobrastreams.topology.training;

import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;

/**
 * Tells when a label became final. Under a default label a row comes at once, but is fit to learn
 * from or to judge by only when rows have come that lie a whole delay after it.
 */
final class Maturity {
  private static final int STEPS_IN_THE_DELAY = 64;
  private static final int MOST_STEPS = 100_000;
  private static final long LEAST_STEP = 1000;

  private final long delay;
  private final long step;

  /** For each step of the rows' time, when the first row of that step or a later one came. */
  private final NavigableMap<Long, Long> reached = new TreeMap<>();

  Maturity(long delay) {
    this.delay = delay;
    step = Math.max(LEAST_STEP, delay / STEPS_IN_THE_DELAY);
  }

  void note(long time, long admitted) {
    long own = Math.floorDiv(time, step);
    Map.Entry<Long, Long> later = reached.ceilingEntry(own);
    if (later != null && later.getValue() <= admitted) {
      return;
    }
    reached.put(own, admitted);
    for (var earlier = reached.lowerEntry(own);
        earlier != null && earlier.getValue() >= admitted;
        earlier = reached.lowerEntry(own)) {
      reached.remove(earlier.getKey());
    }
    if (reached.size() > MOST_STEPS) {
      reached.pollFirstEntry();
    }
  }

  /** Returns when the delay of a row was over, unless it is not. */
  OptionalLong of(long time) {
    Map.Entry<Long, Long> over = reached.ceilingEntry(Math.floorDiv(time + delay, step));
    return over == null ? OptionalLong.empty() : OptionalLong.of(over.getValue());
  }
}
