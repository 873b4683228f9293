package io.cobrastreams.model;

import java.util.function.DoubleUnaryOperator;

/**
 * What a label may be.
 *
 * @param local the label at each level from 0 to 1, by the residuals of the record's neighbors
 * @param pooled the same by those of all rows, which shows what the neighbors add
 */
public record Distribution(DoubleUnaryOperator local, DoubleUnaryOperator pooled) {
  /**
   * Returns this with a whole number for its median, as that of counts is. The other quantiles keep
   * their fractions, since a band with whole ends would hold more than its share.
   */
  Distribution withWholeMedian() {
    return new Distribution(withWholeMedian(local), withWholeMedian(pooled));
  }

  private static DoubleUnaryOperator withWholeMedian(DoubleUnaryOperator labels) {
    double median = Math.rint(labels.applyAsDouble(0.5)) + 0.0;
    return level ->
        level == 0.5
            ? median
            : level < 0.5
                ? Math.min(median, labels.applyAsDouble(level))
                : Math.max(median, labels.applyAsDouble(level));
  }

  /** Returns the distribution of a rising function of the label. */
  Distribution through(DoubleUnaryOperator rising) {
    return new Distribution(local.andThen(rising), pooled.andThen(rising));
  }
}
