package io.cobrastreams.machine.kernel;

import java.util.function.UnaryOperator;

/** The sum for a JVM without the Vector API. */
final class ScalarKernelSum implements KernelSum {
  @Override
  public UnaryOperator<double[]> over(Points centers, Kernel kernel, double[] weights) {
    return point -> {
      double[] likeness = centers.squaredDistancesFrom(point);
      kernel.apply(likeness, weights.length);
      double[] sums = new double[SUMS];
      for (int center = 0; center < weights.length; center++) {
        sums[center % SUMS] += weights[center] * likeness[center];
      }
      return sums;
    };
  }
}
