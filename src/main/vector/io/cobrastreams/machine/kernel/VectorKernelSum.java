package io.cobrastreams.machine.kernel;

import io.cobrastreams.simd.Loops;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.function.UnaryOperator;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The sum on the Vector API. In one loop, the distances are measured while the divider works. It
 * takes two vectors of centers at a time, since the short loop over axes costs much to enter.
 */
final class VectorKernelSum implements KernelSum {
  private static final VectorSpecies<Double> DOUBLES =
      DoubleVector.SPECIES_PREFERRED.length() > SUMS
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = DOUBLES.length();
  private static final int PAIR = 2 * LANES;

  private final MethodHandle add = Loops.apart(MethodHandles.lookup(), "add");

  @Override
  public UnaryOperator<double[]> over(Points centers, Kernel kernel, double[] weights) {
    if (LANES < 4) { // With SSE alone, the loop below is far slower than its twin.
      return new ScalarKernelSum().over(centers, kernel, weights);
    }
    // In the order of reading: for each pair of vectors, its coordinates and then its weights.
    // Centers that only fill up a pair weigh 0. Short vectors take the sums part by part.
    int axes = centers.axes().length;
    int pairs = (weights.length + 2 * SUMS - 1) / (2 * SUMS);
    double[][] packed = new double[SUMS / LANES][pairs * (axes + 1) * PAIR];
    for (int center = 0; center < weights.length; center++) {
      double[] part = packed[center % SUMS / LANES];
      int vector = center / SUMS;
      int at = vector / 2 * (axes + 1) * PAIR + vector % 2 * LANES + center % LANES;
      for (int axis = 0; axis < axes; axis++) {
        part[at + axis * PAIR] = centers.axes()[axis][center];
      }
      part[at + axes * PAIR] = weights[center];
    }
    return point -> {
      double[] sums = new double[SUMS];
      for (int part = 0; part < packed.length; part++) {
        try {
          add.invokeExact(packed[part], kernel, point, sums, part * LANES);
        } catch (Throwable e) {
          throw Loops.rethrow(e);
        }
      }
      return sums;
    };
  }

  @Override
  public UnaryOperator<float[]> over(FloatCenters centers) {
    return LANES < 4 ? new ScalarKernelSum().over(centers) : new VectorFloatSum(centers);
  }

  static void add(double[] packed, Kernel kernel, double[] point, double[] sums, int first) {
    double smooth = kernel.smooth();
    double rough = kernel.rough();
    DoubleVector sum = DoubleVector.zero(DOUBLES);
    for (int at = 0; at < packed.length; ) {
      DoubleVector square = DoubleVector.zero(DOUBLES);
      DoubleVector nextSquare = DoubleVector.zero(DOUBLES);
      for (int axis = 0; axis < point.length; axis++, at += PAIR) {
        DoubleVector coordinate = DoubleVector.broadcast(DOUBLES, point[axis]);
        DoubleVector gap = DoubleVector.fromArray(DOUBLES, packed, at).sub(coordinate);
        DoubleVector nextGap = DoubleVector.fromArray(DOUBLES, packed, at + LANES).sub(coordinate);
        square = square.add(gap.mul(gap));
        nextSquare = nextSquare.add(nextGap.mul(nextGap));
      }
      for (int vector = 0; vector < 2; vector++, at += LANES) {
        // Kernel.at, step for step.
        DoubleVector s = square.add(1);
        DoubleVector r = square.sqrt().add(1);
        DoubleVector inverse = DoubleVector.broadcast(DOUBLES, 1).div(s.mul(r));
        DoubleVector likeness =
            fourth(r.mul(inverse)).mul(smooth).add(fourth(s.mul(inverse)).mul(rough));
        sum = sum.add(likeness.mul(DoubleVector.fromArray(DOUBLES, packed, at)));
        square = nextSquare;
      }
    }
    sum.intoArray(sums, first);
  }

  private static DoubleVector fourth(DoubleVector base) {
    DoubleVector square = base.mul(base);
    return square.mul(square);
  }
}
