package io.cobrastreams.consensus;

import org.jspecify.annotations.Nullable;

/**
 * A conformal interval whose width follows COBRA's errors on a query's neighbors.
 *
 * @param meanError the mean squared error on all rows
 * @param priorWeight how many neighbors' worth of weight that mean has beside the real neighbors
 * @param isolatedError the squared error to expect of a query with no neighbor
 * @param damped whether the width follows the root of the local spread, not the spread itself
 * @param multiplier the conformal quantile of an error over that root or spread
 * @param nonNegative whether no label was below 0, so that no prediction or bound may be
 * @param asymmetric for a skewed label, what takes the place of the first five
 */
public record Interval(
    double meanError,
    double priorWeight,
    double isolatedError,
    boolean damped,
    double multiplier,
    boolean nonNegative,
    @Nullable AsymmetricInterval asymmetric) {
  public Interval {
    if (!(meanError >= 0 && priorWeight >= 0 && isolatedError >= 0 && multiplier >= 0)
        || !Double.isFinite((meanError * priorWeight + isolatedError) * multiplier)) {
      throw new IllegalArgumentException("the interval's parameters are out of range");
    }
  }

  /** Makes an interval that reaches as far down as up. */
  public Interval(
      double meanError,
      double priorWeight,
      double isolatedError,
      boolean damped,
      double multiplier) {
    this(meanError, priorWeight, isolatedError, damped, multiplier, false, null);
  }

  /**
   * Returns this interval suited to held-out labels: lopsided if they are skewed, and maybe
   * floored.
   */
  public Interval suiting(
      double[] labels,
      double[] predictions,
      Neighborhood[] neighbors,
      double coverage,
      boolean floored) {
    return new Interval(
        meanError,
        priorWeight,
        isolatedError,
        damped,
        multiplier,
        floored,
        AsymmetricInterval.calibrate(labels, predictions, neighbors, coverage).orElse(null));
  }

  /** Returns a prediction or a bound, or 0 if it is below what labels can be. */
  public double floored(double value) {
    return nonNegative && value < 0 ? 0 : value;
  }

  /** Returns the distance from a prediction down to the end of its interval. */
  public double below(double prediction, Neighborhood neighbors) {
    return asymmetric == null
        ? halfWidth(neighbors)
        : asymmetric.below() * asymmetric.spread(prediction, neighbors);
  }

  /** Returns the distance from a prediction up to the end of its interval. */
  public double above(double prediction, Neighborhood neighbors) {
    return asymmetric == null
        ? halfWidth(neighbors)
        : asymmetric.above() * asymmetric.spread(prediction, neighbors);
  }

  /**
   * Returns how many times as wide the interval must be to just hold a label; 1 if it has no width.
   */
  double factorToHold(double label, double prediction, Neighborhood neighbors) {
    double reach = label < prediction ? below(prediction, neighbors) : above(prediction, neighbors);
    return reach > 0 ? Math.abs(label - prediction) / reach : 1;
  }

  Interval widened(double factor) {
    return new Interval(
        meanError,
        priorWeight,
        isolatedError,
        damped,
        factor * multiplier,
        nonNegative,
        asymmetric == null ? null : asymmetric.widened(factor));
  }

  double halfWidth(Neighborhood neighbors) {
    double spread =
        Math.sqrt(
            neighbors.count() == 0
                ? isolatedError
                : (neighbors.errorSum() + priorWeight * meanError)
                    / (neighbors.count() + priorWeight));
    return multiplier * (damped ? Math.sqrt(spread) : spread);
  }
}
