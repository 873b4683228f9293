package io.cobrastreams.topology.forecast;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Walks over a partition's entities, a few at a time, for as long as what they all depend on may
 * have changed. The first walk finds what was stale when the task stopped. Times are in
 * milliseconds.
 */
final class Sweep {
  private static final int ENTRIES_AT_ONCE = 64;
  private static final long REST = 1000;
  private static final long LONGEST_REST = Duration.ofHours(1).toMillis();

  /** A calibration may follow its labels by a moment, so walks go on this long after a change. */
  private static final long SETTLING = 10_000;

  private final ForecastStore store;
  private final Deque<String> unstored = new ArrayDeque<>();
  private long changed;
  private long started = Long.MIN_VALUE;
  private long ended;
  private boolean walking;
  private @Nullable String cursor;

  Sweep(ForecastStore store) {
    this.store = store;
  }

  void changed(long now) {
    changed = now;
  }

  /**
   * Returns the next entities to look at; none while it rests.
   *
   * @param others entities that a walk takes in, though they may not be stored
   */
  Map<String, ForecastEntry> next(long now, Supplier<List<String>> others) {
    if (!walking) {
      if (now - ended < (started < changed + SETTLING ? REST : LONGEST_REST)) {
        return Map.of();
      }
      walking = true;
      started = now;
      cursor = null;
      unstored.addAll(others.get());
    }
    String other = unstored.poll();
    if (other != null) {
      return Map.of(other, store.entry(other));
    }
    Map<String, ForecastEntry> entries = store.entriesAfter(cursor, ENTRIES_AT_ONCE);
    entries.keySet().forEach(entity -> cursor = entity);
    walking = !entries.isEmpty();
    ended = now;
    return entries;
  }
}
