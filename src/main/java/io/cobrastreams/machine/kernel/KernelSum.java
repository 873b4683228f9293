package io.cobrastreams.machine.kernel;

import java.util.function.UnaryOperator;

/** The costly loop of a {@link KernelMachine}. All implementations give the same bits. */
interface KernelSum {
  /** Center i is added to sum i modulo this, so the order is the same for vectors of any length. */
  int SUMS = 8;

  /**
   * Returns what gives, for a point, the partial sums of each center's weight times its likeness.
   */
  UnaryOperator<double[]> over(Points centers, Kernel kernel, double[] weights);

  /** Returns the same in single precision. */
  UnaryOperator<float[]> over(FloatCenters centers);
}
