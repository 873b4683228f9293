package io.cobrastreams.history;

/**
 * Where some labels lie, less a few of the highest and lowest.
 *
 * @param typical their median, which is assumed where no label is known
 */
public record LabelRange(double low, double typical, double high) {
  private static final double WIDTHS_TO_WILD = 20;

  public LabelRange {
    if (!(low <= typical && typical <= high && Double.isFinite(high - low))) {
      throw new IllegalArgumentException("the range of the labels is out of order");
    }
  }

  static LabelRange of(double[] sorted, int passedOver) {
    int tail = Math.max(passedOver, sorted.length > 2 ? 1 : 0);
    return new LabelRange(
        sorted[tail], sorted[sorted.length / 2], sorted[sorted.length - 1 - tail]);
  }

  /** No class is wild, however rare. */
  static LabelRange ofClasses(double[] sorted) {
    return new LabelRange(0, sorted[sorted.length / 2], Math.max(1, sorted[sorted.length - 1]));
  }

  /** Tells whether two labels are too far apart for anything but a slip or a new world. */
  public boolean isWildDifference(double gap) {
    return Math.abs(gap) > WIDTHS_TO_WILD * (high - low) && high > low;
  }

  /** Tells whether a number is within the range, or at most its width beyond. NaN is not. */
  boolean isNear(double value) {
    return value >= low - (high - low) && value <= high + (high - low);
  }
}
