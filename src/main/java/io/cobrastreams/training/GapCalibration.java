package io.cobrastreams.training;

import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Reading;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.Estimator;
import io.cobrastreams.model.GapWidening;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.Sampling;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds out what it costs to lack each feature: from the held-out rows that did lack it, or if
 * those are few, by taking it from rows that have it.
 */
final class GapCalibration {
  private static final int ROWS_TO_MEASURE = 10_000;
  private static final int CELLS_TO_MEASURE = 1_000_000;
  private static final int LEAST_GAPS = 20;
  private static final int MOST_TRIES = 300;
  private static final int LEAST_TRIES = 10;

  /** The predictions to spend on all features together. */
  private static final int TRIES_IN_ALL = 3000;

  private GapCalibration() {}

  static GapWidening of(TrainingSet sample, Cut cut, CalibratedCut fit, double coverage) {
    FeatureSchema schema = sample.schema();
    int features = schema.features().size();
    if (features == 0) {
      return GapWidening.NONE;
    }
    double[] factors = new double[features];
    double[] shifts = new double[features];
    int[] rows =
        Sampling.places(
            cut.judged().length, Math.min(ROWS_TO_MEASURE, CELLS_TO_MEASURE / features));
    Reading[][] readings =
        Arrays.stream(rows)
            .mapToObj(row -> schema.readings(cut.example(row).source()))
            .toArray(Reading[][]::new);
    Example[] tries =
        Arrays.stream(
                Sampling.places(
                    cut.judged().length,
                    Math.max(LEAST_TRIES, Math.min(MOST_TRIES, TRIES_IN_ALL / features))))
            .mapToObj(cut::example)
            .toArray(Example[]::new);
    double[] before =
        Arrays.stream(tries).mapToDouble(row -> fit.estimator().blendOf(row.features())).toArray();
    double[] reach =
        fit.reach().length == 0
            ? new double[0]
            : Arrays.stream(rows).mapToDouble(row -> fit.reach()[row]).toArray();
    for (int f = 0; f < features; f++) {
      int feature = f;
      int[] lacking =
          IntStream.range(0, rows.length).filter(i -> readings[i][feature].isGap()).toArray();
      if (lacking.length < LEAST_GAPS && 10 * lacking.length < rows.length) {
        // Without a column that gives the label away, the machines know next to nothing.
        shifts[f] =
            quantile(
                shifts(schema, f, tries, before, fit.estimator()),
                sample.leaks().contains(f) ? 1 : coverage);
      } else if (reach.length > 0) {
        factors[f] = factor(Arrays.stream(lacking).mapToDouble(i -> reach[i]).toArray(), coverage);
      }
    }
    GapWidening measured = new GapWidening(0, factors, shifts);
    double[] rest =
        IntStream.range(0, reach.length)
            .filter(i -> measured.factor(readings[i]) == 0)
            .mapToDouble(i -> reach[i])
            .toArray();
    // The rows with gaps had widened everyone's interval, and now have their own.
    boolean relieved = rest.length >= LEAST_GAPS && rest.length < reach.length;
    return new GapWidening(relieved ? Math.min(1, quantile(rest, coverage)) : 1, factors, shifts);
  }

  /**
   * Returns how much wider the interval of some rows must be, or 0 if chance explains their misses.
   */
  private static double factor(double[] reach, double coverage) {
    double expected = reach.length * (1 - coverage);
    long misses = Arrays.stream(reach).filter(share -> share > 1).count();
    return misses > expected + 3 * Math.sqrt(expected * coverage) ? quantile(reach, coverage) : 0;
  }

  private static double[] shifts(
      FeatureSchema schema, int feature, Example[] rows, double[] before, Estimator estimator) {
    Learner.stopIfCancelled();
    double[] shifts = new double[rows.length];
    int derived = schema.derivedOffset();
    for (int row = 0; row < rows.length; row++) {
      double[] vector = schema.encodeWithout(rows[row].source(), feature);
      System.arraycopy(
          rows[row].features(), derived, vector, derived, schema.learnedWidth() - derived);
      shifts[row] = Math.abs(estimator.blendOf(vector) - before[row]);
    }
    return shifts;
  }

  private static double quantile(double[] values, double share) {
    return Arrays.stream(values)
        .sorted()
        .toArray()[Math.min(values.length, (int) Math.ceil((values.length + 1) * share)) - 1];
  }
}
