package io.cobrastreams.topology.history;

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
   * One entity may fill the live matrix alone. Its oldest row there has labels of its own to read,
   * and its newest labels may still be within the delay. The totals fit a heap of 1 GB, and a
   * yearly season needs an entity to last over a year.
   */
  static final HistoryLimits DEFAULT =
      new HistoryLimits(4 * History.LABELS_READ, 10_000_000, 2_000_000, Duration.ofDays(400));

  /** Returns how many labels an entity may keep, given the totals. */
  int share(long labelsNow, long entitiesNow) {
    return labelsNow <= labels
        ? perEntity
        : (int) Math.max(1, Math.min(perEntity, labels / Math.max(1, entitiesNow)));
  }
}
