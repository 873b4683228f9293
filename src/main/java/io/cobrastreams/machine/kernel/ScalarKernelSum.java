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

  @Override
  public UnaryOperator<float[]> over(FloatCenters centers) {
    return point -> {
      float[] likeness = new float[centers.weights().length];
      for (int axis = 0; axis < point.length; axis++) {
        addSquares(centers.axes()[axis], point[axis], likeness);
      }
      centers.likeness(likeness);
      float[] sums = new float[SUMS];
      for (int center = 0; center < likeness.length; center++) {
        sums[center % SUMS] += centers.weights()[center] * likeness[center];
      }
      return sums;
    };
  }

  private static void addSquares(float[] xs, float x, float[] sums) {
    for (int i = 0; i < xs.length; i++) {
      sums[i] += (xs[i] - x) * (xs[i] - x);
    }
  }
}
