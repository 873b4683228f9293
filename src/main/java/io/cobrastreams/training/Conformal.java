package io.cobrastreams.training;

import io.cobrastreams.consensus.Interval;
import io.cobrastreams.consensus.Neighborhood;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Calibrates the interval on the errors that COBRA makes when each row is left out. */
final class Conformal {
  private static final double[] CAUTIONS = {2, 8, 32, 128};

  /** Rows with no neighbor are few, so their mean error leans on a guess of twice the usual. */
  private static final int LONELY_CAUTION = 5;

  private Conformal() {}

  /** Returns the narrowest on average of some intervals that each hold this share of the rows. */
  static Interval calibrate(double[] errors, Neighborhood[] neighborhoods, double coverage) {
    double meanError = Arrays.stream(errors).average().orElseThrow();
    double[] lonely =
        IntStream.range(0, errors.length)
            .filter(row -> neighborhoods[row].count() == 0)
            .mapToDouble(row -> errors[row])
            .toArray();
    double lonelyError =
        (Arrays.stream(lonely).sum() + LONELY_CAUTION * 2 * meanError)
            / (lonely.length + LONELY_CAUTION);
    return DoubleStream.of(CAUTIONS)
        .mapToObj(caution -> new Interval(meanError, caution, lonelyError, 1))
        .map(shape -> scaled(shape, errors, neighborhoods, coverage))
        .min(
            Comparator.comparingDouble(
                i -> Arrays.stream(neighborhoods).mapToDouble(i::halfWidth).sum()))
        .orElseThrow();
  }

  private static Interval scaled(
      Interval shape, double[] errors, Neighborhood[] neighborhoods, double coverage) {
    double[] scores = new double[errors.length];
    Arrays.setAll(scores, r -> errors[r] == 0 ? 0 : errors[r] / shape.halfWidth(neighborhoods[r]));
    Arrays.sort(scores);
    int rank = Math.min(scores.length, (int) Math.ceil((scores.length + 1) * coverage));
    return new Interval(shape.meanError(), shape.caution(), shape.lonelyError(), scores[rank - 1]);
  }
}
