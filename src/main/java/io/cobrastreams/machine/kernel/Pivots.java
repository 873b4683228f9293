package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Chooses centers by randomly pivoted Cholesky (Chen, Epperly, Tropp and Webber, 2022): a row is
 * drawn by how much of its variance the centers so far leave unexplained. They spread out better
 * than random rows, and the choice ends when what is left is small beside the noise.
 */
final class Pivots {
  private static final int CANDIDATES_FOR_A_CENTER = 4;
  private static final double NEGLIGIBLE_SHARE_OF_NOISE = 0.02;

  /** Below this share of a point's variance, what is left of it is mostly rounding. */
  private static final double ROUNDING = 1e-10;

  private final int[] rows;

  /** Takes points in random order. It sees no label. */
  Pivots(Points points, Kernel kernel, double noise, int most, SplittableRandom random) {
    int count = Math.min(CANDIDATES_FOR_A_CENTER * most, points.count());
    Points candidates = points.pick(IntStream.range(0, count).toArray());
    double variance = kernel.smooth() + kernel.rough();
    double enough = count * Math.max(NEGLIGIBLE_SHARE_OF_NOISE * noise, ROUNDING * variance);
    double[] left = new double[count];
    Arrays.fill(left, variance);
    double[][] factor = new double[Math.min(count, most)][];
    double[] overlaps = new double[factor.length];
    int[] chosen = new int[factor.length];
    double total = count * variance;
    int size = 0;
    do {
      Learner.stopIfCancelled();
      int pivot = draw(left, total * random.nextDouble());
      double[] column = candidates.likeness(candidates.point(pivot), kernel);
      for (int k = 0; k < size; k++) {
        overlaps[k] = -factor[k][pivot];
      }
      Algebra.addRows(column, 0, count, overlaps, factor, 0, size);
      total = explain(column, 1 / Math.sqrt(left[pivot]), left, ROUNDING * variance);
      factor[size] = column;
      chosen[size++] = pivot;
    } while (size < chosen.length && total > enough);
    rows = Arrays.copyOf(chosen, size);
  }

  int[] rows() {
    return rows;
  }

  /** Scales a new column of the factor, takes it from the variances, and returns their sum. */
  private static double explain(double[] column, double scale, double[] left, double least) {
    double total = 0;
    for (int row = 0; row < left.length; row++) {
      column[row] *= scale;
      double rest = left[row] - column[row] * column[row];
      left[row] = rest > least ? rest : 0;
      total += left[row];
    }
    return total;
  }

  /** Returns the row at which the running sum of weights passes a mark. */
  private static int draw(double[] weights, double mark) {
    int last = 0;
    double sum = 0;
    for (int row = 0; row < weights.length && sum <= mark; row++) {
      sum += weights[row];
      last = weights[row] > 0 ? row : last;
    }
    return last;
  }
}
