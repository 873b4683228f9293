package io.cobrastreams.model;

import io.cobrastreams.feature.schema.Reading;
import java.util.Arrays;

/**
 * How an interval widens for the features that a record lacks. The arrays are by feature, or empty.
 *
 * @param complete the factor for a record that lacks none of those with a factor of their own
 * @param factors for a feature that training rows often lacked, how much more they erred; else 0
 * @param shifts for any other, how far imputing it moves a prediction, at the interval's quantile
 */
public record GapWidening(double complete, double[] factors, double[] shifts) {
  public static final GapWidening NONE = new GapWidening(1, new double[0], new double[0]);

  public GapWidening {
    if (factors.length != shifts.length
        || !(complete >= 0 && Double.isFinite(complete))
        || Arrays.stream(factors).anyMatch(factor -> factor < 0)) {
      throw new IllegalArgumentException("the widening for gaps is out of range");
    }
  }

  /** Features that are missing together err together, so only the largest factor counts. */
  public double factor(Reading[] readings) {
    double factor = complete;
    for (int f = 0; f < Math.min(factors.length, readings.length); f++) {
      factor = readings[f].isImputed() ? Math.max(factor, factors[f]) : factor;
    }
    return factor;
  }

  /** Widens one side of an interval. A record that drew no warning needs no readings. */
  double widen(double side, Reading[] readings) {
    double widened = side * factor(readings);
    double squares = 0;
    for (int f = 0; f < Math.min(shifts.length, readings.length); f++) {
      squares += readings[f].isImputed() ? shifts[f] * shifts[f] : 0;
    }
    return squares == 0 ? widened : Math.sqrt(widened * widened + squares);
  }
}
