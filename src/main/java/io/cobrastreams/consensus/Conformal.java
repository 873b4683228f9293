package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Calibrates the interval on the errors that COBRA makes when each row is left out. */
public final class Conformal {
  /** Rows with no neighbor are few, so their error leans on a guess of twice the usual. */
  private static final int ISOLATED_PRIOR_WEIGHT = 5;

  private final double[] errors;
  private final Neighborhood[] neighborhoods;
  private final double coverage;
  private final double meanError;
  private final double isolatedError;

  /** Takes each row's absolute error and its neighbors among the other rows. */
  public Conformal(double[] errors, Neighborhood[] neighborhoods, double coverage) {
    this.errors = errors;
    this.neighborhoods = neighborhoods;
    this.coverage = coverage;
    meanError = Arrays.stream(errors).map(error -> error * error).average().orElseThrow();
    var isolated =
        IntStream.range(0, errors.length)
            .filter(row -> neighborhoods[row].count() == 0)
            .mapToDouble(row -> errors[row] * errors[row])
            .summaryStatistics();
    isolatedError =
        (isolated.getSum() + ISOLATED_PRIOR_WEIGHT * 2 * meanError)
            / (isolated.getCount() + ISOLATED_PRIOR_WEIGHT);
  }

  /**
   * Returns the narrowest on average of some intervals that each hold enough rows. That is often a
   * damped one: under Gaussian noise, the least mean width at 90% grows as the spread to the 0.6.
   */
  public Interval narrowest() {
    return Stream.of(2, 8, 32, 128)
        .flatMap(
            priorWeight -> Stream.of(covering(priorWeight, true), covering(priorWeight, false)))
        .min(Comparator.comparingDouble(this::totalWidth))
        .orElseThrow();
  }

  private double totalWidth(Interval interval) {
    return Arrays.stream(neighborhoods).mapToDouble(interval::halfWidth).sum();
  }

  private Interval covering(int priorWeight, boolean damped) {
    Interval unit = new Interval(meanError, priorWeight, isolatedError, damped, 1);
    double[] scores = new double[errors.length];
    Arrays.setAll(scores, r -> meanError == 0 ? 0 : errors[r] / unit.halfWidth(neighborhoods[r]));
    return new Interval(meanError, priorWeight, isolatedError, damped, quantile(scores, coverage));
  }

  /** Sorts some scores, and returns what a new one stays within with at least this chance. */
  static double quantile(double[] scores, double coverage) {
    Arrays.sort(scores);
    return scores[Math.min(scores.length, (int) Math.ceil((scores.length + 1) * coverage)) - 1];
  }
}
