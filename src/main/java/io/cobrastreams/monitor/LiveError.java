package io.cobrastreams.monitor;

import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.monitor.LiveScore.JudgedClassification;
import io.cobrastreams.monitor.LiveScore.JudgedPrediction;
import io.cobrastreams.monitor.LiveScore.LiveOutcome;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** How wrong the latest models have been, by the true values that have arrived. */
final class LiveError {
  private static final int LABELS_KEPT = 1000;
  private static final int VERSIONS_KEPT = 5;
  private static final int LABELS_PER_POINT = 20;
  private static final int POINTS_KEPT = 300;
  private static final double LOST_IN_ROUNDING = 1e-12;

  /** One version's score on its latest true values; {@code labels} counts all that it has had. */
  record VersionScore(String model, long labels, LiveScore latest) {}

  /** The errors of all versions together, over the labels up to this time since the last point. */
  record ErrorPoint(long time, double error, Map<String, Double> naive) {}

  private static final class LatestLabels {
    final Deque<LiveOutcome> kept = new ArrayDeque<>();
    long count;

    void add(LiveOutcome judged) {
      count++;
      kept.addLast(judged);
      if (kept.size() > LABELS_KEPT) {
        kept.removeFirst();
      }
    }
  }

  // Versions are numbers, so this is their order.
  private final TreeMap<String, LatestLabels> versions =
      new TreeMap<>(
          Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
  // Where labels come later than models do, no one version has many, and the serving one has none.
  private final LatestLabels overall = new LatestLabels();
  private final RecentMean mean = new RecentMean(LABELS_KEPT);
  private final Deque<ErrorPoint> points = new ArrayDeque<>();
  private LatestLabels sincePoint = new LatestLabels();
  private final RecentClasses shares = new RecentClasses(LABELS_KEPT);
  private long covered;
  private long correct;
  private double logLoss;
  private double logLossSincePoint;
  private double squaredError;
  private double squaredErrorSincePoint;

  synchronized void add(Prediction prediction, double truth, String serving) {
    JudgedPrediction judged =
        new JudgedPrediction(prediction, truth, mean.orElse(prediction.value()));
    mean.add(truth);
    squaredError += judged.squaredError(prediction.value());
    squaredErrorSincePoint += judged.squaredError(prediction.value());
    add(judged, prediction.model(), serving);
  }

  synchronized void add(Prediction prediction, String trueClass, String serving) {
    JudgedClass judged = new JudgedClass(prediction.classification(), trueClass);
    correct += judged.correct() ? 1 : 0;
    logLoss += judged.logLoss();
    logLossSincePoint += judged.logLoss();
    add(
        new JudgedClassification(judged, shares.add(trueClass, judged.said().classes().size())),
        prediction.model(),
        serving);
  }

  private void add(LiveOutcome judged, String version, String serving) {
    versions.computeIfAbsent(version, model -> new LatestLabels()).add(judged);
    if (versions.size() > VERSIONS_KEPT) {
      // The oldest goes, unless a pin has made it the serving one.
      String oldest = versions.firstKey();
      versions.remove(oldest.equals(serving) ? versions.higherKey(oldest) : oldest);
    }
    overall.add(judged);
    sincePoint.add(judged);
    covered += judged.covered() ? 1 : 0;
  }

  synchronized void tick(long now) {
    if (sincePoint.count >= LABELS_PER_POINT) {
      LiveScore latest = LiveScore.of(sincePoint.kept);
      double error =
          latest.classes() == null
              ? Math.sqrt(squaredErrorSincePoint / sincePoint.count)
              : logLossSincePoint / sincePoint.count;
      points.addLast(new ErrorPoint(now, error, latest.naive()));
      // After one wild label, later errors would vanish in the total. A counter may start again.
      if (squaredErrorSincePoint > 0 && squaredErrorSincePoint < LOST_IN_ROUNDING * squaredError) {
        squaredError = squaredErrorSincePoint;
      }
      sincePoint = new LatestLabels();
      squaredErrorSincePoint = 0;
      logLossSincePoint = 0;
    }
    if (points.size() > POINTS_KEPT) {
      points.removeFirst();
    }
  }

  /** Returns the score on the latest true values, whichever versions predicted them. */
  synchronized Optional<LiveScore> latest() {
    return overall.count == 0 ? Optional.empty() : Optional.of(LiveScore.of(overall.kept));
  }

  /** Returns the versions' scores, newest first. */
  synchronized List<VersionScore> scores() {
    return versions.descendingMap().entrySet().stream()
        .map(
            version ->
                new VersionScore(
                    version.getKey(),
                    version.getValue().count,
                    LiveScore.of(version.getValue().kept)))
        .toList();
  }

  synchronized List<ErrorPoint> points() {
    return List.copyOf(points);
  }

  synchronized long labels() {
    return overall.count;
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
