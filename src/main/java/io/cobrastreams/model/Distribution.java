package io.cobrastreams.model;

import java.util.function.DoubleUnaryOperator;

/**
 * What a label may be.
 *
 * @param local the label at each level from 0 to 1, by the residuals of the record's neighbors
 * @param pooled the same by those of all rows, which shows what the neighbors add
 */
public record Distribution(DoubleUnaryOperator local, DoubleUnaryOperator pooled) {
  /** Returns the distribution of a rising function of the label. */
  Distribution through(DoubleUnaryOperator rising) {
    return new Distribution(local.andThen(rising), pooled.andThen(rising));
  }
}
