package io.cobrastreams.monitor;

import io.cobrastreams.model.Prediction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** How wrong the latest models have been, by the true values that have arrived. */
public final class LiveError {
  static final int LABELS_KEPT = 1000;
  static final int VERSIONS_KEPT = 5;

  private static final int MAX_MACHINES = 32;
  private static final int LABELS_PER_POINT = 20;
  private static final int POINTS_KEPT = 300;
  private static final double LARGEST_SQUARE = 1e200;
  private static final double LOST_IN_ROUNDING = 1e-12;

  /** One version's figures over its latest labels; {@code labels} counts all that it has had. */
  public record Score(
      String model, long labels, double rmse, double coverage, Map<String, Double> machines) {}

  /** The error of all versions together, over the labels up to this time since the last point. */
  record Point(long time, double rmse) {}

  private record Judged(Prediction prediction, double truth) {
    double squaredError(double estimate) {
      return Math.min((estimate - truth) * (estimate - truth), LARGEST_SQUARE);
    }

    boolean covered() {
      return prediction.lower() <= truth && truth <= prediction.upper();
    }
  }

  private static final class Version {
    final Deque<Judged> latest = new ArrayDeque<>();
    long labels;
  }

  // Versions are numbers, so this is their order.
  private final TreeMap<String, Version> versions =
      new TreeMap<>(
          Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
  private final Deque<Point> points = new ArrayDeque<>();
  private long labels;
  private long covered;
  private double squaredError;
  private int labelsSincePoint;
  private double squaredErrorSincePoint;

  public synchronized void add(Prediction prediction, double truth, String serving) {
    Judged judged = new Judged(prediction, truth);
    Version version = versions.computeIfAbsent(prediction.model(), model -> new Version());
    version.labels++;
    version.latest.addLast(judged);
    if (version.latest.size() > LABELS_KEPT) {
      version.latest.removeFirst();
    }
    if (versions.size() > VERSIONS_KEPT) {
      // The oldest goes, unless a pin has made it the serving one.
      String oldest = versions.firstKey();
      versions.remove(oldest.equals(serving) ? versions.higherKey(oldest) : oldest);
    }
    labels++;
    covered += judged.covered() ? 1 : 0;
    squaredError += judged.squaredError(prediction.value());
    labelsSincePoint++;
    squaredErrorSincePoint += judged.squaredError(prediction.value());
  }

  public synchronized void tick(long now) {
    if (labelsSincePoint >= LABELS_PER_POINT) {
      points.addLast(new Point(now, Math.sqrt(squaredErrorSincePoint / labelsSincePoint)));
      // After one wild label, later errors would vanish in the total. A counter may start again.
      if (squaredErrorSincePoint > 0 && squaredErrorSincePoint < LOST_IN_ROUNDING * squaredError) {
        squaredError = squaredErrorSincePoint;
      }
      labelsSincePoint = 0;
      squaredErrorSincePoint = 0;
    }
    if (points.size() > POINTS_KEPT) {
      points.removeFirst();
    }
  }

  /** Returns the versions' scores, newest first. */
  public synchronized List<Score> scores() {
    List<Score> scores = new ArrayList<>();
    versions.descendingMap().forEach((model, version) -> scores.add(score(model, version)));
    return scores;
  }

  private static Score score(String model, Version version) {
    List<String> names = version.latest.getLast().prediction().machines();
    List<Judged> alike =
        version.latest.stream().filter(each -> each.prediction().machines().equals(names)).toList();
    Map<String, Double> machines = new LinkedHashMap<>();
    for (int m = 0; m < Math.min(names.size(), MAX_MACHINES); m++) {
      int machine = m;
      machines.put(names.get(m), rmse(alike, prediction -> prediction.output(machine)));
    }
    double coverage = (double) alike.stream().filter(Judged::covered).count() / alike.size();
    return new Score(model, version.labels, rmse(alike, Prediction::value), coverage, machines);
  }

  private static double rmse(List<Judged> all, ToDoubleFunction<Prediction> estimate) {
    return Math.sqrt(
        all.stream()
            .mapToDouble(each -> each.squaredError(estimate.applyAsDouble(each.prediction())))
            .average()
            .orElseThrow());
  }

  synchronized List<Point> points() {
    return List.copyOf(points);
  }

  synchronized long labels() {
    return labels;
  }

  synchronized long covered() {
    return covered;
  }

  public synchronized double squaredError() {
    return squaredError;
  }
}
