package io.cobrastreams.consensus;

/**
 * A conformal interval whose width follows COBRA's errors on a query's neighbors.
 *
 * @param meanError the mean absolute error on all rows
 * @param caution how many neighbors' worth of weight that mean has beside the real neighbors
 * @param lonelyError the absolute error to expect of a query with no neighbor
 * @param multiplier the conformal quantile of error over expected error
 */
public record Interval(double meanError, double caution, double lonelyError, double multiplier) {
  public Interval {
    if (!(meanError >= 0 && caution >= 0 && lonelyError >= 0 && multiplier >= 0)
        || !Double.isFinite((meanError * caution + lonelyError) * multiplier)) {
      throw new IllegalArgumentException("the interval's parameters are out of range");
    }
  }

  /** Returns the distance from the prediction to either end of the interval. */
  public double halfWidth(Neighborhood neighbors) {
    double expectedError =
        neighbors.count() == 0
            ? lonelyError
            : (neighbors.errorSum() + caution * meanError) / (neighbors.count() + caution);
    return multiplier * expectedError;
  }
}
