package io.cobrastreams.machine.encoding;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A function of one column: straight from knot to knot, and level beyond the ends.
 *
 * @param knots at least two, rising
 */
public record Curve(int column, double[] knots, double[] heights) {
  private static final int PIECES = 8;
  private static final int ROWS_PER_PIECE = 50;

  public Curve {
    if (knots.length < 2 || heights.length != knots.length) {
      throw new IllegalArgumentException("a curve's arrays differ in length");
    }
  }

  /** Returns a level curve with knots at the quantiles of values that are not all the same. */
  static Curve over(int column, double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int pieces = Math.max(1, Math.min(PIECES, sorted.length / ROWS_PER_PIECE));
    double[] knots =
        IntStream.rangeClosed(0, pieces)
            .mapToDouble(k -> sorted[(int) ((long) k * (sorted.length - 1) / pieces)] + 0.0)
            .distinct()
            .toArray();
    return new Curve(column, knots, new double[knots.length]);
  }

  double at(double[] vector) {
    int piece = piece(vector[column]);
    return heights[piece] + along(piece, vector[column]) * (heights[piece + 1] - heights[piece]);
  }

  /** Returns the knot at which a value's piece starts. */
  int piece(double value) {
    int piece = 0;
    while (piece + 2 < knots.length && value > knots[piece + 1]) {
      piece++;
    }
    return piece;
  }

  /** Returns how far along its piece a value is, from 0 to 1. */
  double along(int piece, double value) {
    return Math.max(0, Math.min(1, (value - knots[piece]) / (knots[piece + 1] - knots[piece])));
  }
}
