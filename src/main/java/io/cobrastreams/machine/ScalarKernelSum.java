package io.cobrastreams.machine;

/** The sum for a JVM without the Vector API. */
final class ScalarKernelSum implements KernelSum {
  @Override
  public double[] of(KernelMachine machine, double[] point) {
    double[] weights = machine.weights();
    double[] likeness = machine.centers().squaredDistancesFrom(point);
    machine.kernel().apply(likeness, weights.length);
    double[] sums = new double[SUMS];
    for (int center = 0; center < weights.length; center++) {
      sums[center % SUMS] += weights[center] * likeness[center];
    }
    return sums;
  }
}
