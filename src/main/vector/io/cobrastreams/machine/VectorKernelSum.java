package io.cobrastreams.machine;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The sum on the Vector API. In one loop, the distances are measured while the divider works. */
final class VectorKernelSum implements KernelSum {
  private static final VectorSpecies<Double> DOUBLES =
      DoubleVector.SPECIES_PREFERRED.length() > SUMS
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;

  @Override
  public double[] of(KernelMachine machine, double[] point) {
    double[][] axes = machine.centers().axes();
    double[] weights = machine.weights();
    double smooth = machine.kernel().smooth();
    double rough = machine.kernel().rough();
    double[] sums = new double[SUMS];
    int center = 0;
    for (; center < DOUBLES.loopBound(weights.length); center += DOUBLES.length()) {
      DoubleVector square = DoubleVector.zero(DOUBLES);
      for (int axis = 0; axis < axes.length; axis++) {
        DoubleVector gap = DoubleVector.fromArray(DOUBLES, axes[axis], center).sub(point[axis]);
        square = square.add(gap.mul(gap));
      }
      // Kernel.at, step for step.
      DoubleVector s = square.add(1);
      DoubleVector r = square.sqrt().add(1);
      DoubleVector inverse = DoubleVector.broadcast(DOUBLES, 1).div(s.mul(r));
      fourth(r.mul(inverse))
          .mul(smooth)
          .add(fourth(s.mul(inverse)).mul(rough))
          .mul(DoubleVector.fromArray(DOUBLES, weights, center))
          .add(DoubleVector.fromArray(DOUBLES, sums, center & (SUMS - 1)))
          .intoArray(sums, center & (SUMS - 1));
    }
    for (; center < weights.length; center++) {
      double square = 0;
      for (int axis = 0; axis < axes.length; axis++) {
        double gap = axes[axis][center] - point[axis];
        square += gap * gap;
      }
      sums[center % SUMS] += weights[center] * machine.kernel().at(square);
    }
    return sums;
  }

  private static DoubleVector fourth(DoubleVector base) {
    DoubleVector square = base.mul(base);
    return square.mul(square);
  }
}
