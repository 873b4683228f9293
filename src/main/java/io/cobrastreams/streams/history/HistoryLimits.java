package io.cobrastreams.streams.history;

import io.cobrastreams.history.History;
import java.time.Duration;

/**
 * What bounds the history, and with it the heap of every scorer.
 *
 * @param perEntity the newest labels that an entity keeps
 * @param labels above this total, entities are cut to equal shares of it
 * @param entities above this many, those that have been idle longest are dropped
 * @param idle how long an entity outlives the arrival of its last label
 */
record HistoryLimits(int perEntity, long labels, long entities, Duration idle) {
  /**
   * An entity keeps twice what a record reads, since its newest labels may still be within the
   * delay. The totals fit a heap of 1 GB. A yearly season needs over a year of patience.
   */
  static final HistoryLimits DEFAULT =
      new HistoryLimits(2 * History.LABELS_READ, 10_000_000, 2_000_000, Duration.ofDays(400));

  /** Returns how many labels an entity may keep, given the totals. */
  int share(long labelsNow, long entitiesNow) {
    return labelsNow <= labels
        ? perEntity
        : (int) Math.max(1, Math.min(perEntity, labels / Math.max(1, entitiesNow)));
  }
}
