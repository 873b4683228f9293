package io.cobrastreams.consensus;

import java.util.Arrays;

/** The values of epsilon that calibration tries, and a quick way to place a distance among them. */
public final class EpsilonGrid {
  private static final double LEAST_SHARE = 1e-4;
  private static final int MAX_HINTS = 1 << 13;

  /** The epsilons, rising, and then infinity. */
  private final double[] limits;

  // The bits of a positive double rise with it, so their top is a table index for any spacing.
  private final int[] hints;
  private final long firstKey;
  private final int shift;

  /** Takes epsilons that rise from 0 or more. */
  public EpsilonGrid(double... epsilons) {
    limits = Arrays.copyOf(epsilons, epsilons.length + 1);
    limits[epsilons.length] = Double.POSITIVE_INFINITY;
    long first = Double.doubleToRawLongBits(epsilons[0] + 0.0);
    long last = Double.doubleToRawLongBits(epsilons[epsilons.length - 1] + 0.0);
    shift = Long.SIZE - Long.numberOfLeadingZeros((last - first) / MAX_HINTS);
    firstKey = first >> shift;
    hints = new int[(int) ((last >> shift) - firstKey) + 2];
    for (int hint = 1; hint < hints.length; hint++) {
      hints[hint] = search(Double.longBitsToDouble((firstKey + hint) << shift), hints[hint - 1]);
    }
  }

  /** Spaces epsilons evenly up to the widest gap between two outputs. */
  public static EpsilonGrid linear(Matrix matrix, int size) {
    double widest = widestGap(matrix);
    double[] epsilons = new double[size];
    Arrays.setAll(
        epsilons, i -> widest * (i == 0 ? Math.min(LEAST_SHARE, 0.5 / size) : i / (size - 1.0)));
    return new EpsilonGrid(epsilons);
  }

  /** Spaces epsilons by a constant factor up to the widest gap between two outputs. */
  public static EpsilonGrid logarithmic(Matrix matrix, int size) {
    double widest = widestGap(matrix);
    // One wild output widens the gap; the grid must still reach down to the scale of the rest.
    double middle = middleSpread(matrix);
    double least = LEAST_SHARE * (middle > 0 ? Math.min(widest, 10 * middle) : widest);
    double[] epsilons = new double[size];
    Arrays.setAll(epsilons, i -> widest * StrictMath.pow(least / widest, 1 - i / (size - 1.0)));
    return new EpsilonGrid(epsilons);
  }

  /** Returns the number of epsilons. */
  public int size() {
    return limits.length - 1;
  }

  /** Returns one epsilon. */
  public double epsilon(int index) {
    return limits[index];
  }

  /** Returns the index of the least epsilon that reaches a distance, or the size if none does. */
  int place(double distance) {
    long key = (Double.doubleToRawLongBits(distance) >> shift) - firstKey;
    return search(distance, hints[(int) Math.max(0, Math.min(key, hints.length - 1))]);
  }

  private int search(double distance, int from) {
    int index = from;
    while (distance > limits[index]) {
      index++;
    }
    return index;
  }

  private static double widestGap(Matrix matrix) {
    var all = Arrays.stream(matrix.outputs()).flatMapToDouble(Arrays::stream).summaryStatistics();
    return all.getMax() > all.getMin() ? all.getMax() - all.getMin() : 1;
  }

  private static double middleSpread(Matrix matrix) {
    double[] all = Arrays.stream(matrix.outputs()).flatMapToDouble(Arrays::stream).toArray();
    Arrays.sort(all);
    return all[all.length * 3 / 4] - all[all.length / 4];
  }
}
