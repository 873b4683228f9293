package io.cobrastreams.monitor;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The latest outcomes of one version or of all, and their score. Thread-safe. */
final class LatestOutcomes {
  static final int SIZE = 1000;

  private final Deque<LiveOutcome.OfNumber> numbers = new ArrayDeque<>();
  private @Nullable ClassWindow classes;
  private long count;
  private volatile @Nullable Scored scored;

  private record Scored(long count, LiveScore score) {}

  synchronized void add(LiveOutcome.OfNumber outcome) {
    count++;
    classes = null;
    numbers.addLast(outcome);
    if (numbers.size() > SIZE) {
      numbers.removeFirst();
    }
  }

  synchronized void add(LiveOutcome.OfClass outcome, long timestamp) {
    count++;
    numbers.clear();
    if (classes == null) {
      classes = new ClassWindow(SIZE);
    }
    classes.add(outcome, timestamp);
  }

  /** Returns how many there have been in all. */
  synchronized long count() {
    return count;
  }

  /** Scores at least one outcome. Stream threads wait only while the window is copied. */
  LiveScore score() {
    Scored known = scored;
    long now = count();
    if (known == null || known.count != now) {
      known = new Scored(now, snapshot().get());
      scored = known;
    }
    return known.score;
  }

  private synchronized Supplier<LiveScore> snapshot() {
    if (classes == null) {
      List<LiveOutcome.OfNumber> window = List.copyOf(numbers);
      return () -> LiveScore.ofNumbers(window);
    }
    List<LiveOutcome.OfClass> window = classes.outcomes();
    return () -> LiveScore.ofClasses(window);
  }
}
