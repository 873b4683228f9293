package io.cobrastreams.machine;

import io.cobrastreams.simd.Vectors;

/** The intercept plus a weighted sum of a query's likeness to each center. */
public record KernelMachine(double intercept, Points centers, Kernel kernel, double[] weights)
    implements Machine {
  static final KernelSum FASTEST =
      Vectors.twinOr(new ScalarKernelSum(), KernelSum.class, "VectorKernelSum");

  public KernelMachine {
    if (weights.length != centers.count()) {
      throw new IllegalArgumentException("the weights do not suit the centers");
    }
  }

  @Override
  public double predict(double[] features) {
    double total = 0;
    for (double sum : FASTEST.of(this, centers.project(features))) {
      total += sum;
    }
    return intercept + total;
  }
}
