package io.cobrastreams.consensus;

/**
 * A conformal interval whose width follows COBRA's errors on a query's neighbors.
 *
 * @param meanError the mean squared error on all rows
 * @param caution how many neighbors' worth of weight that mean has beside the real neighbors
 * @param lonelyError the squared error to expect of a query with no neighbor
 * @param damped whether the width follows the root of the local spread, not the spread itself
 * @param multiplier the conformal quantile of an error over that root or spread
 */
public record Interval(
    double meanError, double caution, double lonelyError, boolean damped, double multiplier) {
  public Interval {
    if (!(meanError >= 0 && caution >= 0 && lonelyError >= 0 && multiplier >= 0)
        || !Double.isFinite((meanError * caution + lonelyError) * multiplier)) {
      throw new IllegalArgumentException("the interval's parameters are out of range");
    }
  }

  /** Returns the distance from the prediction to either end of the interval. */
  public double halfWidth(Neighborhood neighbors) {
    double spread =
        Math.sqrt(
            neighbors.count() == 0
                ? lonelyError
                : (neighbors.errorSum() + caution * meanError) / (neighbors.count() + caution));
    return multiplier * (damped ? Math.sqrt(spread) : spread);
  }
}
