package io.cobrastreams.machine.kernel;

import io.cobrastreams.simd.Loops;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.function.UnaryOperator;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** The loop of {@link VectorKernelSum} in single precision, where one vector holds all the sums. */
final class VectorFloatSum implements UnaryOperator<float[]> {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_256;
  private static final int LANES = KernelSum.SUMS;
  private static final int PAIR = FloatCenters.GROUP;

  private final MethodHandle add = Loops.apart(MethodHandles.lookup(), "add");
  private final FloatCenters centers;

  /** In the order of reading: for each pair of vectors, its coordinates and then its weights. */
  private final float[] packed;

  VectorFloatSum(FloatCenters centers) {
    this.centers = centers;
    float[] weights = centers.weights();
    packed = new float[weights.length * (centers.axes().length + 1)];
    for (int first = 0, at = 0; first < weights.length; first += PAIR, at += PAIR) {
      for (float[] axis : centers.axes()) {
        System.arraycopy(axis, first, packed, at, PAIR);
        at += PAIR;
      }
      System.arraycopy(weights, first, packed, at, PAIR);
    }
  }

  @Override
  public float[] apply(float[] point) {
    float[] sums = new float[LANES];
    try {
      add.invokeExact(packed, centers.smooth(), centers.rough(), point, sums);
    } catch (Throwable e) {
      throw Loops.rethrow(e);
    }
    return sums;
  }

  static void add(float[] packed, float smooth, float rough, float[] point, float[] sums) {
    FloatVector sum = FloatVector.zero(FLOATS);
    for (int at = 0; at < packed.length; ) {
      FloatVector square = FloatVector.zero(FLOATS);
      FloatVector nextSquare = FloatVector.zero(FLOATS);
      for (int axis = 0; axis < point.length; axis++, at += PAIR) {
        FloatVector coordinate = FloatVector.broadcast(FLOATS, point[axis]);
        FloatVector gap = FloatVector.fromArray(FLOATS, packed, at).sub(coordinate);
        FloatVector nextGap = FloatVector.fromArray(FLOATS, packed, at + LANES).sub(coordinate);
        square = square.add(gap.mul(gap));
        nextSquare = nextSquare.add(nextGap.mul(nextGap));
      }
      for (int vector = 0; vector < 2; vector++, at += LANES) {
        FloatVector s = square.add(1);
        FloatVector r = square.sqrt().add(1);
        FloatVector inverse = FloatVector.broadcast(FLOATS, 1).div(s.mul(r));
        FloatVector likeness =
            fourth(r.mul(inverse)).mul(smooth).add(fourth(s.mul(inverse)).mul(rough));
        sum = sum.add(likeness.mul(FloatVector.fromArray(FLOATS, packed, at)));
        square = nextSquare;
      }
    }
    sum.intoArray(sums, 0);
  }

  private static FloatVector fourth(FloatVector base) {
    FloatVector square = base.mul(base);
    return square.mul(square);
  }
}
