package io.cobrastreams.consensus;

import java.util.Arrays;

/** The values of epsilon that calibration tries. */
public final class EpsilonGrid {
  private static final double LEAST_SHARE = 1e-4;

  private final double[] limits;

  /** Takes epsilons that rise from 0 or more. */
  public EpsilonGrid(double... epsilons) {
    limits = epsilons.clone();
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
    return limits.length;
  }

  /** Returns one epsilon. */
  public double epsilon(int index) {
    return limits[index];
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
