package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.simd.Vectors;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The intercept plus a weighted sum of a query's likeness to each center. */
public final class KernelMachine implements Machine {
  static final KernelSum FASTEST =
      Vectors.twinOr(new ScalarKernelSum(), KernelSum.class, "VectorKernelSum");

  private final double intercept;
  private final Points centers;
  private final Kernel kernel;
  private final double[] weights;
  private final boolean inFloats;
  private final ToDoubleFunction<double[]> sumAt;

  /** Takes one weight for each center, and whether to sum in single precision. */
  public KernelMachine(
      double intercept, Points centers, Kernel kernel, double[] weights, boolean inFloats) {
    this(intercept, centers, kernel, weights, inFloats, FASTEST);
  }

  KernelMachine(
      double intercept,
      Points centers,
      Kernel kernel,
      double[] weights,
      boolean inFloats,
      KernelSum sum) {
    if (weights.length != centers.count()) {
      throw new IllegalArgumentException("the weights do not suit the centers");
    }
    this.intercept = intercept;
    this.centers = centers;
    this.kernel = kernel;
    this.weights = weights;
    this.inFloats = inFloats;
    if (inFloats) {
      UnaryOperator<float[]> sums = sum.over(FloatCenters.of(centers, kernel, weights));
      sumAt = point -> FloatCenters.total(sums.apply(FloatCenters.coordinates(point)));
    } else {
      UnaryOperator<double[]> sums = sum.over(centers, kernel, weights);
      sumAt = point -> total(sums.apply(point));
    }
  }

  /**
   * Returns this machine in single precision, if that moves its output at no center by more than a
   * tolerance. Labels with next to no noise get large weights that cancel, and need every digit.
   */
  KernelMachine quickenedWithin(double tolerance) {
    KernelMachine rounded =
        new KernelMachine(intercept, centers, kernel, weights, true, new ScalarKernelSum());
    boolean close =
        IntStream.range(0, centers.count())
            .mapToObj(centers::point)
            .allMatch(
                at ->
                    Math.abs(rounded.sumAt.applyAsDouble(at) - sumAt.applyAsDouble(at))
                        <= tolerance);
    return new KernelMachine(intercept, centers, kernel, weights, close);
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

  public boolean inFloats() {
    return inFloats;
  }

  @Override
  public double predict(double[] features) {
    return intercept + sumAt.applyAsDouble(centers.project(features));
  }

  private static double total(double[] sums) {
    double total = 0;
    for (double sum : sums) {
      total += sum;
    }
    return total;
  }
}
