package io.cobrastreams.kafka;

import java.time.Duration;
import java.time.Instant;

/** Bounds how often an application replaces a stream thread, so that a lasting fault ends it. */
final class RestartBudget {
  private static final int FOR_EACH_THREAD = 2;
  private static final Duration REFILL = Duration.ofMinutes(1);

  private final int allowance;
  private Instant nextRefill = Instant.MIN;
  private int left;

  RestartBudget(int threads) {
    allowance = FOR_EACH_THREAD * threads;
  }

  /** Takes one, and tells whether there was any. */
  synchronized boolean take(Instant now) {
    if (now.isAfter(nextRefill)) {
      left = allowance;
    }
    // Counted from the last fault: one that lasts may come back only once per session time-out.
    nextRefill = now.plus(REFILL);
    return left-- > 0;
  }
}
