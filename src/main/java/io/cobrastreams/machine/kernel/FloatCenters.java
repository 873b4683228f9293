package io.cobrastreams.machine.kernel;

import java.util.Arrays;

/**
 * A machine's centers in single precision, where a sum has half the bytes to read and twice the
 * lanes to work in. Centers that only fill up the last group weigh 0.
 */
record FloatCenters(float[][] axes, float[] weights, float smooth, float rough) {
  /** Centers are taken this many at a time. */
  static final int GROUP = 2 * KernelSum.SUMS;

  /** The cube of a distance must stay finite. */
  private static final double FARTHEST = 1e9;

  static FloatCenters of(Points centers, Kernel kernel, double[] weights) {
    int count = (weights.length + GROUP - 1) / GROUP * GROUP;
    float[] rounded = new float[count];
    for (int center = 0; center < weights.length; center++) {
      rounded[center] = (float) weights[center];
    }
    return new FloatCenters(
        Arrays.stream(centers.axes())
            .map(axis -> Arrays.copyOf(coordinates(axis), count))
            .toArray(float[][]::new),
        rounded,
        (float) kernel.smooth(),
        (float) kernel.rough());
  }

  static float[] coordinates(double[] exact) {
    float[] rounded = new float[exact.length];
    for (int i = 0; i < exact.length; i++) {
      rounded[i] = (float) Math.max(-FARTHEST, Math.min(FARTHEST, exact[i]));
    }
    return rounded;
  }

  /** Adds up the partial sums of a point, in the one order. */
  static double total(float[] sums) {
    double total = 0;
    for (float sum : sums) {
      total += sum;
    }
    return total;
  }

  /** Replaces squared distances by the kernel's values, step for step as {@link Kernel} does. */
  void likeness(float[] squares) {
    for (int i = 0; i < squares.length; i++) {
      float s = squares[i] + 1;
      float r = (float) Math.sqrt(squares[i]) + 1;
      float inverse = 1 / (s * r);
      squares[i] = fourth(r * inverse) * smooth + fourth(s * inverse) * rough;
    }
  }

  private static float fourth(float base) {
    float square = base * base;
    return square * square;
  }
}
