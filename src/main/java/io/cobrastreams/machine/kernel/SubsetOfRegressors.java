package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Cholesky;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Fits all rows with some as centers. It is ridge regression on each row's likeness to the centers,
 * whitened first, as the plain equations lose half of the digits.
 *
 * <p>Its equations are sums over rows. They are kept apart for each part of the rows, so one pass
 * serves all folds.
 */
final class SubsetOfRegressors {
  private static final int BLOCK_ROWS = 512;

  /** Centers that nearly coincide make their matrix singular but for this share of its diagonal. */
  private static final double JITTER = 1e-12;

  final Points centers;
  private final Cholesky whitening;
  private final Map<Integer, Equations> byPart = new TreeMap<>();

  private record Equations(double[][] gram, double[] products) {
    Equations(int size) {
      this(new double[size][size], new double[size]);
    }
  }

  /** Takes each point's label and the name of its part. */
  SubsetOfRegressors(Points points, double[] labels, int[] parts, Pivots pivots, Kernel kernel) {
    centers = points.pick(pivots.rows());
    int size = centers.count();
    double[][] among = likeness(centers, kernel);
    whitening = new Cholesky(among, JITTER * size * among[0][0]);
    for (int part : Arrays.stream(parts).distinct().toArray()) {
      int[] rows = IntStream.range(0, parts.length).filter(row -> parts[row] == part).toArray();
      Equations equations = new Equations(size);
      for (int from = 0; from < rows.length; from += BLOCK_ROWS) {
        Learner.stopIfCancelled();
        int[] block = Arrays.copyOfRange(rows, from, Math.min(from + BLOCK_ROWS, rows.length));
        double[][] byCenter = likeness(points.pick(block), kernel);
        whitening.solveLower(byCenter);
        double[][] byRow = Algebra.transpose(byCenter, block.length);
        double[] targets = Arrays.stream(block).mapToDouble(row -> labels[row]).toArray();
        Algebra.addGram(equations.gram, byRow);
        Algebra.addRows(equations.products, 0, size, targets, byRow, 0, block.length);
      }
      byPart.put(part, equations);
    }
  }

  /** Returns the centers' weights for the rows of some parts. */
  double[] weights(IntPredicate parts, double noise) {
    return weights(parts, noise, centers.count());
  }

  /** Does the same as if only the first centers had been chosen. The others weigh nothing. */
  double[] weights(IntPredicate parts, double noise, int size) {
    Equations sum = new Equations(size);
    byPart.forEach(
        (part, equations) -> {
          if (parts.test(part)) {
            Algebra.addScaled(sum.products, 0, size, 1, equations.products);
            for (int i = 0; i < size; i++) {
              Algebra.addScaled(sum.gram[i], i, size, 1, equations.gram[i]);
            }
          }
        });
    return whitening.solveUpper(
        Arrays.copyOf(new Cholesky(sum.gram, noise).solve(sum.products), centers.count()));
  }

  /** Returns, for each center, its likeness to some points. */
  private double[][] likeness(Points points, Kernel kernel) {
    double[][] byCenter = new double[centers.count()][];
    Arrays.setAll(byCenter, center -> points.likeness(centers.point(center), kernel));
    return byCenter;
  }
}
