package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * Numbers as whole multiples of one unit. Unlike doubles these add up to the same bits in any
 * order, so no result depends on the index, the vector length or the machine.
 */
record FixedPoint(double unit) {
  /** Takes the finest power of two in which no sum of these numbers overflows. */
  static FixedPoint fitting(double[] numbers) {
    double total = Arrays.stream(numbers).map(Math::abs).sum();
    if (!Double.isFinite(total)) {
      throw new IllegalArgumentException("a row's value is not finite");
    }
    return new FixedPoint(
        Math.max(Double.MIN_VALUE, Math.scalb(1.0, Math.getExponent(total) - 61)));
  }

  long toUnits(double number) {
    return Math.round(number / unit);
  }

  double toNumber(long units) {
    return (double) units * unit;
  }
}
