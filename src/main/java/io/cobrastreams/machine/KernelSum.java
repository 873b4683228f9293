package io.cobrastreams.machine;

/** The costly loop of a {@link KernelMachine}. All implementations give the same bits. */
interface KernelSum {
  /** Center i is added to sum i modulo this, so the order is the same for vectors of any length. */
  int SUMS = 8;

  /** Returns the partial sums of each center's weight times its likeness to a point. */
  double[] of(KernelMachine machine, double[] point);
}
