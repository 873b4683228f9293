package io.cobrastreams.monitor;

import io.cobrastreams.feature.Classes;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Chooses the judged classes that live figures rest on.
 *
 * <p>One class is often known at once and the other only later, in batches: a fraud is reported,
 * and the rest count as honest after a month. The labels that came last are then all of one class.
 * So the window goes by the records' timestamps, ends where the labels are complete, and reaches
 * back until it has enough of the rarer classes.
 */
final class ClassWindow {
  private static final int RARER_WANTED = 30;

  /** Bounds the heap, since an outcome's size grows with the number of classes. */
  private static final int PROBABILITIES_KEPT = 20_000;

  /**
   * An outcome at its record's timestamp.
   *
   * @param lateness how far that lay behind the newest one, when the label came
   */
  private record Dated(
      long time, long arrival, long lateness, String trueClass, LiveOutcome.OfClass outcome) {}

  private final int leastSize;
  private final NavigableSet<Dated> kept =
      new TreeSet<>(Comparator.comparingLong(Dated::time).thenComparingLong(Dated::arrival));
  private long arrivals;

  ClassWindow(int leastSize) {
    this.leastSize = leastSize;
  }

  void add(LiveOutcome.OfClass outcome, long time) {
    long lateness = kept.isEmpty() ? 0 : Math.max(0, kept.last().time - time);
    kept.add(new Dated(time, arrivals++, lateness, Classes.key(outcome.judged().truth()), outcome));
    int most = Math.max(leastSize, PROBABILITIES_KEPT / outcome.judged().said().classes().size());
    while (kept.size() > most) {
      kept.pollFirst();
    }
  }

  /** Returns the window, oldest first. There must have been an outcome. */
  List<LiveOutcome.OfClass> outcomes() {
    List<Dated> commonest =
        Collections.max(
            kept.stream().collect(Collectors.groupingBy(Dated::trueClass)).values(),
            Comparator.comparingInt(List::size));
    Dated newest = commonest.get(commonest.size() - 1);
    long lateness = commonest.stream().mapToLong(Dated::lateness).max().orElseThrow();
    // If that class has been silent for much longer than its labels take, it has ceased to occur.
    boolean awaited = (kept.last().time - newest.time) / 2 < lateness;
    Deque<LiveOutcome.OfClass> window = new ArrayDeque<>();
    int rarer = 0;
    for (Dated each : (awaited ? kept.headSet(newest, true) : kept).descendingSet()) {
      if (window.size() >= leastSize && Math.min(rarer, window.size() - rarer) >= RARER_WANTED) {
        break;
      }
      window.addFirst(each.outcome);
      rarer += each.trueClass.equals(newest.trueClass) ? 0 : 1;
    }
    return List.copyOf(window);
  }
}
