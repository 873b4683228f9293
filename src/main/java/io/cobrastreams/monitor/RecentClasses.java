package io.cobrastreams.monitor;

import io.cobrastreams.feature.Classes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** The shares of the latest true classes, which are the forecast that needs no model. */
final class RecentClasses {
  private final int size;
  private final Deque<String> latest = new ArrayDeque<>();
  private final Map<String, Integer> counts = new HashMap<>();

  RecentClasses(int size) {
    this.size = size;
  }

  /** Adds a true class, and returns the probability that the earlier ones gave it. */
  double add(String truth, int classes) {
    String key = Classes.key(truth);
    // Half a row for each class, so that the first of a kind is unlikely and not impossible.
    double share = (counts.getOrDefault(key, 0) + 0.5) / (latest.size() + classes / 2.0);
    latest.addLast(key);
    counts.merge(key, 1, Integer::sum);
    if (latest.size() > size) {
      counts.computeIfPresent(
          latest.removeFirst(), (unused, count) -> count == 1 ? null : count - 1);
    }
    return share;
  }
}
