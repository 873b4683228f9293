package io.cobrastreams.consensus;

/**
 * A conformal interval whose width follows COBRA's errors on a query's neighbors.
 *
 * @param meanError the mean squared error on all rows
 * @param priorWeight how many neighbors' worth of weight that mean has beside the real neighbors
 * @param isolatedError the squared error to expect of a query with no neighbor
 * @param damped whether the width follows the root of the local spread, not the spread itself
 * @param multiplier the conformal quantile of an error over that root or spread
 */
public record Interval(
    double meanError, double priorWeight, double isolatedError, boolean damped, double multiplier) {
  public Interval {
    if (!(meanError >= 0 && priorWeight >= 0 && isolatedError >= 0 && multiplier >= 0)
        || !Double.isFinite((meanError * priorWeight + isolatedError) * multiplier)) {
      throw new IllegalArgumentException("the interval's parameters are out of range");
    }
  }

  /** Returns the distance from the prediction to either end of the interval. */
  public double halfWidth(Neighborhood neighbors) {
    double spread =
        Math.sqrt(
            neighbors.count() == 0
                ? isolatedError
                : (neighbors.errorSum() + priorWeight * meanError)
                    / (neighbors.count() + priorWeight));
    return multiplier * (damped ? Math.sqrt(spread) : spread);
  }
}
