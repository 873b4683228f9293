package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.simd.Vectors;
import java.util.function.UnaryOperator;

/** The intercept plus a weighted sum of a query's likeness to each center. */
public final class KernelMachine implements Machine {
  static final KernelSum FASTEST =
      Vectors.twinOr(new ScalarKernelSum(), KernelSum.class, "VectorKernelSum");

  private final double intercept;
  private final Points centers;
  private final Kernel kernel;
  private final double[] weights;
  private final UnaryOperator<double[]> sums;

  /** Takes one weight for each center. */
  public KernelMachine(double intercept, Points centers, Kernel kernel, double[] weights) {
    this(intercept, centers, kernel, weights, FASTEST);
  }

  KernelMachine(double intercept, Points centers, Kernel kernel, double[] weights, KernelSum sum) {
    if (weights.length != centers.count()) {
      throw new IllegalArgumentException("the weights do not suit the centers");
    }
    this.intercept = intercept;
    this.centers = centers;
    this.kernel = kernel;
    this.weights = weights;
    sums = sum.over(centers, kernel, weights);
  }

  public double intercept() {
    return intercept;
  }

  public Points centers() {
    return centers;
  }

  public Kernel kernel() {
    return kernel;
  }

  public double[] weights() {
    return weights;
  }

  @Override
  public double predict(double[] features) {
    double total = 0;
    for (double sum : sums.apply(centers.project(features))) {
      total += sum;
    }
    return intercept + total;
  }
}
