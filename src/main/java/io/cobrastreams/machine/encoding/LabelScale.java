package io.cobrastreams.machine.encoding;

import io.cobrastreams.machine.Moments;
import java.util.Arrays;

/**
 * The scale on which effects add up. For prices and counts that is the logarithm: a make of car
 * adds a share to the price, not a sum.
 *
 * @param shift what is added to a label before its logarithm is taken
 * @param low with the next, the range of the labels on this scale
 */
public record LabelScale(boolean logarithmic, double shift, double low, double high) {
  private static final double LONG_TAIL = 1;

  static LabelScale of(double[] labels) {
    var range = Arrays.stream(labels).summaryStatistics();
    double skew = Moments.skew(labels);
    if (range.getMin() >= 0 && skew > LONG_TAIL) {
      double shift = Moments.of(labels).mean() / 10;
      LabelScale scale =
          new LabelScale(
              true,
              shift,
              StrictMath.log(range.getMin() + shift),
              StrictMath.log(range.getMax() + shift));
      if (Math.abs(Moments.skew(scale.of(labels, 0))) < skew / 2) {
        return scale;
      }
    }
    return new LabelScale(false, 0, range.getMin(), range.getMax());
  }

  /** Returns labels on this scale, less a center. */
  double[] of(double[] labels, double center) {
    return Arrays.stream(labels)
        .map(y -> (logarithmic ? StrictMath.log(y + shift) : y) - center)
        .toArray();
  }

  /** Returns the label for a sum of effects. A product of rare factors must not pass all labels. */
  double label(double sum) {
    return logarithmic ? StrictMath.exp(Math.max(low, Math.min(high, sum))) - shift : sum;
  }
}
