package io.cobrastreams.consensus.classes;

import io.cobrastreams.consensus.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the rows of a matrix bring to a consensus on one indicator.
 *
 * @param matrix the indicator's part
 * @param misses each row's indicator less the pool's probability p
 * @param variances each row's p(1 − p)
 */
public record Residuals(Matrix matrix, double[] misses, double[] variances) {
  /** Returns every indicator's residuals from a pool. */
  public static List<Residuals> of(Matrix all, ClassBlend pool) {
    double[][] pooled = new double[all.rows()][];
    Arrays.setAll(pooled, row -> pool.of(all.row(row)));
    Indicators indicators = pool.indicators();
    return IntStream.range(0, indicators.count())
        .mapToObj(i -> of(indicators.part(i, all), pooled, indicators.classOf(i)))
        .toList();
  }

  private static Residuals of(Matrix part, double[][] pooled, int place) {
    double[] misses = new double[part.rows()];
    Arrays.setAll(misses, row -> part.labels()[row] - pooled[row][place]);
    return new Residuals(
        part, misses, Arrays.stream(pooled).mapToDouble(p -> p[place] * (1 - p[place])).toArray());
  }

  /** Returns the shrunken Newton step in log-odds that neighbors with these sums ask for. */
  public static double step(double missSum, double varianceSum, double shrinkage) {
    return Math.max(-2, Math.min(2, missSum / (varianceSum + shrinkage)));
  }
}
