package io.cobrastreams.model;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * What labels can be, as far as those so far show.
 *
 * @param whole whether all are whole numbers, as counts are, so that their median is too
 */
public record Bounds(double low, double high, boolean whole) {
  public static final Bounds NONE =
      new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);

  private static final int LEAST_IN_A_PILE = 10;
  private static final int ROWS_FOR_ONE_IN_A_PILE = 50;

  public Bounds {
    if (!(low <= high)) {
      throw new IllegalArgumentException("the bounds are out of order");
    }
  }

  /**
   * Takes 0 for a floor if no label is below it, and any end at which labels pile up for a limit.
   */
  public static Bounds of(double[] labels) {
    DoubleSummaryStatistics range = Arrays.stream(labels).summaryStatistics();
    double floor = range.getMin() >= 0 ? 0 : NONE.low;
    return new Bounds(
        pileUp(labels, range.getMin()) ? range.getMin() : floor,
        pileUp(labels, range.getMax()) ? range.getMax() : NONE.high,
        Arrays.stream(labels).allMatch(label -> label == Math.rint(label)));
  }

  public double hold(double value) {
    return value < low ? low : Math.min(high, value);
  }

  /** Returns these bounds, less any that newer labels have broken. */
  Bounds following(double[] labels) {
    Bounds newer = of(labels);
    DoubleSummaryStatistics range = Arrays.stream(labels).summaryStatistics();
    return new Bounds(
        range.getMin() >= low ? low : newer.low,
        range.getMax() <= high ? high : NONE.high,
        whole && newer.whole);
  }

  /** A pile is higher than the next value's, or it is only the end of a tail. */
  private static boolean pileUp(double[] labels, double end) {
    long count = Arrays.stream(labels).filter(label -> label == end).count();
    if (count < Math.max(LEAST_IN_A_PILE, labels.length / ROWS_FOR_ONE_IN_A_PILE)
        || count == labels.length) {
      return false;
    }
    double gap =
        Arrays.stream(labels)
            .filter(label -> label != end)
            .map(label -> Math.abs(label - end))
            .min()
            .orElseThrow();
    return count > 2 * Arrays.stream(labels).filter(label -> Math.abs(label - end) == gap).count();
  }
}
