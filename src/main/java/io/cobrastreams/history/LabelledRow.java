package io.cobrastreams.history;

import io.cobrastreams.feature.Row;
import java.util.Comparator;
import java.util.function.Supplier;

/** A labelled row, kept whole so that a model can be judged on it. It is decoded when needed. */
public record LabelledRow(Observation observation, Supplier<Row> row) {
  /** By time, and within a time at random, but alike wherever the rows came from. */
  static final Comparator<Observation> ORDER =
      Comparator.comparingLong(Observation::time)
          .thenComparingLong(LabelledRow::rank)
          .thenComparing(Observation::entity)
          .thenComparingInt(Observation::content)
          .thenComparingDouble(Observation::label)
          .thenComparingInt(Observation::source);

  /** Returns what sorts before every label of a time, and after all earlier ones. */
  static Observation firstAt(long time) {
    return new Observation("", time, 0, 0, Double.NaN);
  }

  private static long rank(Observation each) {
    return Double.isNaN(each.label())
        ? Long.MIN_VALUE
        : Observation.rank(Double.doubleToLongBits(each.label()) + each.entity().hashCode());
  }
}
