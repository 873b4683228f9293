package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.Projection;
import java.util.Arrays;

/**
 * Standardizes columns and draws in their long tails. Ages, counts and prices matter by ratio, and
 * on a straight axis most of their rows would crowd into one spot.
 */
final class Unskewing {
  private static final double TOLERABLE_SKEW = 0.3;

  /** Bends to try, gentlest first, per standard deviation. */
  private static final double[] BENDS = {0, 0.5, 1, 2, 4, 8, 16};

  /**
   * An axis on which fewer rows vary is shrunk to match. Standardized, those few would lie so far
   * out that a record like them would learn from them alone, and tuning could not draw them back.
   */
  private static final double RARE = 0.1;

  private Unskewing() {}

  /** Returns the projection for some columns, none of which is constant. */
  static Projection of(Dataset data, int[] columns) {
    // Few rows of a symmetric column show some skew by chance: two standard errors of it pass.
    double tolerable = Math.max(TOLERABLE_SKEW, 2 * Math.sqrt(6.0 / data.rows()));
    double[] centers = new double[columns.length];
    double[] bends = new double[columns.length];
    double[] scales = new double[columns.length];
    for (int axis = 0; axis < columns.length; axis++) {
      double[] values = data.column(columns[axis]);
      double side = Math.signum(skew(values));
      var range = Arrays.stream(values).summaryStatistics();
      double center = side < 0 ? range.getMax() : range.getMin();
      double deviation = Moments.of(values).deviation();
      double[] bent = values;
      for (double candidate : BENDS) {
        double bend = candidate / deviation;
        bends[axis] = bend;
        bent = Arrays.stream(values).map(x -> Projection.bend(x - center, bend)).toArray();
        if (side * skew(bent) <= tolerable) {
          break;
        }
      }
      centers[axis] = center;
      scales[axis] = Math.min(1, shareOffMedian(values) / RARE) / Moments.of(bent).deviation();
    }
    return new Projection(columns, centers, bends, scales);
  }

  private static double shareOffMedian(double[] values) {
    double median = Arrays.stream(values).sorted().toArray()[values.length / 2];
    return (double) Arrays.stream(values).filter(value -> value != median).count() / values.length;
  }

  private static double skew(double[] values) {
    return Arrays.stream(Moments.of(values).standardize(values))
        .map(z -> z * z * z)
        .average()
        .orElse(0);
  }
}
