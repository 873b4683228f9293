package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * One contender's loss as a multiple of another's on the same rows.
 *
 * @param standardError of that ratio
 */
public record LossRatio(double ratio, double standardError) {
  /** A loss that is higher by less than this share matters to nobody. */
  private static final double TOLERANCE = 0.02;

  /** Errors come in runs, so stretches of rows count as the samples, and not the rows. */
  private static final int STRETCHES = 20;

  /** Takes each row's loss under both. If the rows have times, they are in that order. */
  public static LossRatio of(double[] ours, double[] theirs) {
    double ourSum = Arrays.stream(ours).reduce(0, Double::sum);
    double theirSum = Arrays.stream(theirs).reduce(0, Double::sum);
    if (theirSum == 0) {
      return new LossRatio(ourSum == 0 ? 1 : Double.POSITIVE_INFINITY, 0);
    }
    double ratio = ourSum / theirSum;
    double[] surplus = new double[Math.min(STRETCHES, ours.length)];
    for (int row = 0; row < ours.length; row++) {
      surplus[(int) ((long) row * surplus.length / ours.length)] += ours[row] - ratio * theirs[row];
    }
    double squares = Arrays.stream(surplus).map(each -> each * each).reduce(0, Double::sum);
    return new LossRatio(
        ratio, Math.sqrt(squares * surplus.length / Math.max(1, surplus.length - 1)) / theirSum);
  }

  /** Tells whether ours is higher by more than 2%, and by more than two standard errors. */
  public boolean isClearlyWorse() {
    return ratio > 1 + Math.max(TOLERANCE, 2 * standardError);
  }
}
