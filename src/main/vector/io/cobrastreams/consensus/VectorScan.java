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
  private static final int LANES = DOUBLES.length();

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
    // Two vectors a turn share the cost of going through the machines.
    for (int row = from; row < from + LEAF_ROWS; row += 2 * LANES) {
      // Each stays negative for as long as few enough machines disagree.
      LongVector first = LongVector.broadcast(LONGS, -1L - search.dissent);
      LongVector second = first;
      for (int machine = 0; machine < outputs.length; machine++) {
        DoubleVector own = DoubleVector.broadcast(DOUBLES, query[machine]);
        first = first.add(disagrees(outputs[machine], row, own, epsilon));
        second = second.add(disagrees(outputs[machine], row + LANES, own, epsilon));
      }
      first = signBit(first).neg();
      second = signBit(second).neg();
      count = count.sub(first.add(second));
      valueSum = valueSum.add(kept(values, row, first).add(kept(values, row + LANES, second)));
      errorSum = errorSum.add(kept(errors, row, first).add(kept(errors, row + LANES, second)));
    }
    search.count += count.reduceLanes(VectorOperators.ADD);
    search.valueSum += valueSum.reduceLanes(VectorOperators.ADD);
    search.errorSum += errorSum.reduceLanes(VectorOperators.ADD);
  }

  /** Epsilon less the distance is negative exactly when the distance is greater; a tie gives +0. */
  private static LongVector disagrees(
      double[] outputs, int row, DoubleVector query, DoubleVector epsilon) {
    DoubleVector distance = DoubleVector.fromArray(DOUBLES, outputs, row).sub(query).abs();
    return signBit(epsilon.sub(distance).reinterpretAsLongs());
  }

  private static LongVector kept(long[] units, int row, LongVector mask) {
    return LongVector.fromArray(LONGS, units, row).and(mask);
  }

  private static LongVector signBit(LongVector lanes) {
    return lanes.lanewise(VectorOperators.LSHR, 63);
  }
}
