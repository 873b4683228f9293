package io.cobrastreams.monitor;

import io.cobrastreams.model.Prediction;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/** How wrong the latest models have been, by the true values that have arrived. */
final class LiveError {
  private static final int VERSIONS_KEPT = 5;
  private static final int LABELS_PER_POINT = 20;
  private static final int POINTS_KEPT = 300;
  private static final double LOST_IN_ROUNDING = 1e-12;

  /** One version's score on its latest true values; {@code labels} counts all that it has had. */
  record VersionScore(String model, long labels, LiveScore latest) {}

  /**
   * The errors of all versions together: over the labels since the last point, or for classes over
   * their {@link ClassWindow}.
   */
  record ErrorPoint(long time, double error, Map<String, Double> naive) {}

  // Versions are numbers, so this is their order.
  private final TreeMap<String, LatestOutcomes> versions =
      new TreeMap<>(
          Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));

  // Where labels come later than models do, no one version has many, and the serving one has none.
  private final LatestOutcomes pooled = new LatestOutcomes();
  private final RecentMean mean = new RecentMean(LatestOutcomes.SIZE);
  private final Deque<ErrorPoint> points = new ArrayDeque<>();
  private LatestOutcomes numbersSincePoint = new LatestOutcomes();
  private long labelsAtPoint;
  private long newestArrival;
  private long covered;
  private long correct;
  private double logLoss;
  private double squaredError;
  private double squaredErrorSincePoint;

  synchronized void add(Prediction prediction, double truth, String serving) {
    LiveOutcome.OfNumber outcome =
        new LiveOutcome.OfNumber(prediction, truth, mean.orElse(prediction.value()));
    mean.add(truth);
    squaredError += outcome.loss();
    squaredErrorSincePoint += outcome.loss();
    numbersSincePoint.add(outcome);
    keep(outcome, prediction.model(), serving, latest -> latest.add(outcome));
  }

  synchronized void add(Prediction prediction, String trueClass, long timestamp, String serving) {
    LiveOutcome.OfClass outcome = LiveOutcome.OfClass.of(prediction, trueClass);
    correct += outcome.judged().correct() ? 1 : 0;
    logLoss += outcome.loss();
    keep(outcome, prediction.model(), serving, latest -> latest.add(outcome, timestamp));
  }

  private void keep(
      LiveOutcome outcome, String version, String serving, Consumer<LatestOutcomes> add) {
    add.accept(versions.computeIfAbsent(version, model -> new LatestOutcomes()));
    if (versions.size() > VERSIONS_KEPT) {
      // The oldest goes, unless a pin has made it the serving one.
      String oldest = versions.firstKey();
      versions.remove(oldest.equals(serving) ? versions.higherKey(oldest) : oldest);
    }
    add.accept(pooled);
    covered += outcome.covered() ? 1 : 0;
    newestArrival = System.currentTimeMillis();
  }

  void tick(long now) {
    latest().ifPresent(latest -> addPoint(now, latest));
  }

  private synchronized void addPoint(long now, LiveScore latest) {
    if (pooled.count() - labelsAtPoint < LABELS_PER_POINT) {
      return;
    }
    long numbers = numbersSincePoint.count();
    points.addLast(
        numbers == 0
            ? new ErrorPoint(now, latest.error(), latest.naive())
            : new ErrorPoint(
                now,
                Math.sqrt(squaredErrorSincePoint / numbers),
                numbersSincePoint.score().naive()));
    if (points.size() > POINTS_KEPT) {
      points.removeFirst();
    }
    // After one wild label, later errors would vanish in the total. A counter may start again.
    if (squaredErrorSincePoint > 0 && squaredErrorSincePoint < LOST_IN_ROUNDING * squaredError) {
      squaredError = squaredErrorSincePoint;
    }
    labelsAtPoint = pooled.count();
    numbersSincePoint = new LatestOutcomes();
    squaredErrorSincePoint = 0;
  }

  /** Returns the score on the latest true values, whichever versions predicted them. */
  Optional<LiveScore> latest() {
    return pooled.count() == 0 ? Optional.empty() : Optional.of(pooled.score());
  }

  /** Returns the versions' scores, newest first. */
  List<VersionScore> scores() {
    NavigableMap<String, LatestOutcomes> now;
    synchronized (this) {
      now = new TreeMap<>(versions);
    }
    return now.descendingMap().entrySet().stream()
        .map(
            version ->
                new VersionScore(
                    version.getKey(), version.getValue().count(), version.getValue().score()))
        .toList();
  }

  synchronized List<ErrorPoint> points() {
    return List.copyOf(points);
  }

  /** Returns the milliseconds since a prediction last met its true value, if one has. */
  synchronized long ageMillis() {
    return System.currentTimeMillis() - newestArrival;
  }

  long labels() {
    return pooled.count();
  }

  synchronized long covered() {
    return covered;
  }

  synchronized double squaredError() {
    return squaredError;
  }

  synchronized long correct() {
    return correct;
  }

  synchronized double logLoss() {
    return logLoss;
  }
}
