package io.cobrastreams.consensus;

import io.cobrastreams.simd.Loops;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The scan on the Vector API. It counts sign bits and uses no masks, because Java 17 cannot move a
 * mask from double to long lanes without leaving the vector registers.
 */
final class VectorScan implements Scan {
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;

  private final MethodHandle tally = Loops.apart(MethodHandles.lookup(), "tally");

  @Override
  public void leaf(double[][] outputs, long[] values, long[] errors, int from, Search search) {
    try {
      tally.invokeExact(outputs, values, errors, from, search);
    } catch (Throwable e) {
      throw Loops.rethrow(e);
    }
  }

  static void tally(double[][] outputs, long[] values, long[] errors, int from, Search search) {
    double[] query = search.query;
    DoubleVector epsilon = DoubleVector.broadcast(DOUBLES, search.epsilon);
    LongVector count = LongVector.zero(LONGS);
    LongVector valueSum = count;
    LongVector errorSum = count;
    for (int row = from; row < from + LEAF_ROWS; row += DOUBLES.length()) {
      // Stays negative for as long as few enough machines disagree.
      LongVector excess = LongVector.broadcast(LONGS, -1L - search.dissent);
      for (int machine = 0; machine < outputs.length; machine++) {
        DoubleVector distance =
            DoubleVector.fromArray(DOUBLES, outputs[machine], row).sub(query[machine]).abs();
        // epsilon - distance is negative exactly when distance > epsilon; a tie gives +0.
        excess = excess.add(signBit(epsilon.sub(distance).reinterpretAsLongs()));
      }
      LongVector isNeighbor = signBit(excess);
      LongVector keep = isNeighbor.neg();
      count = count.add(isNeighbor);
      valueSum = valueSum.add(LongVector.fromArray(LONGS, values, row).and(keep));
      errorSum = errorSum.add(LongVector.fromArray(LONGS, errors, row).and(keep));
    }
    search.count += count.reduceLanes(VectorOperators.ADD);
    search.valueSum += valueSum.reduceLanes(VectorOperators.ADD);
    search.errorSum += errorSum.reduceLanes(VectorOperators.ADD);
  }

  private static LongVector signBit(LongVector lanes) {
    return lanes.lanewise(VectorOperators.LSHR, 63);
  }
}
