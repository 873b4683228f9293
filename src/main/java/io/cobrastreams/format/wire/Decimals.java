package io.cobrastreams.format.wire;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.stream.LongStream;

/**
 * Writes doubles of everyday size with the very digits that Jackson gives them, and no garbage.
 *
 * <p>A double is m × 2^e. Scaled by the power of ten that makes its last place worth 1 to 10, the
 * numbers that read back as it span a whole number, and at most one multiple of ten. That multiple
 * is the shortest of them; without it, the nearest whole number is.
 */
final class Decimals {
  static final int MOST_BYTES = 28;

  // Between these, Java writes no exponent and the scaled double fits 128 bits.
  private static final double LEAST = 0x1p-7;
  private static final double LIMIT = 1e7;
  private static final int FRACTION_BITS = 52;
  private static final long[] POWERS_OF_FIVE =
      LongStream.iterate(1, power -> 5 * power).limit(19).toArray();

  private Decimals() {}

  static boolean covers(double value) {
    return Math.abs(value) >= LEAST && Math.abs(value) < LIMIT;
  }

  /** Writes a value that is covered, and returns the place after it. */
  static int write(double value, byte[] bytes, int at) {
    int e = Math.getExponent(value) - FRACTION_BITS;
    long m =
        (Double.doubleToRawLongBits(value) & ((1L << FRACTION_BITS) - 1)) | (1L << FRACTION_BITS);
    int places = -((e * 78_913) >> 18); // -floor(e × log10(2))
    long five = POWERS_OF_FIVE[places];
    int shift = 1 - e - places;
    long scaled = scale(2 * m + 1, five, shift) / 10 * 10;
    if (scaled <= scale(2 * m - 1, five, shift)) {
      long halves = scale(4 * m, five, shift);
      boolean tie = Long.numberOfTrailingZeros(4 * m) == shift;
      scaled = tie ? (halves + 1) / 2 & ~1L : (halves + 1) / 2;
    }

    if (value < 0) {
      bytes[at++] = '-';
    }
    int whole = (int) Math.abs(value);
    int point = NumberOutput.outputInt(whole, bytes, at);
    // A 1 before the fraction keeps its leading zeros, and then gives its place to the point.
    long one = five << places;
    int end = NumberOutput.outputLong(one + scaled - whole * one, bytes, point);
    bytes[point] = '.';
    while (end > point + 2 && bytes[end - 1] == '0') {
      end--;
    }
    return end;
  }

  /** Returns a × b / 2^shift, rounded down. */
  private static long scale(long a, long b, int shift) {
    return Math.multiplyHigh(a, b) << (Long.SIZE - shift) | (a * b) >>> shift;
  }
}
