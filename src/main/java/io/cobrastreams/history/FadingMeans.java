package io.cobrastreams.history;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** An entity's mean labels, in which a label's weight halves with every so many newer ones. */
final class FadingMeans {
  private static final int[] HALF_LIVES = {2, 8, 32, 128};
  private static final int MOST_LABELS = 384;

  private static final double[][] WEIGHTS =
      Arrays.stream(HALF_LIVES).mapToObj(FadingMeans::weights).toArray(double[][]::new);

  static final List<String> NAMES =
      Arrays.stream(HALF_LIVES).mapToObj(labels -> "mean of about " + labels + " labels").toList();

  private FadingMeans() {}

  /** Returns one for each of the {@link #NAMES}; NaN if no label is known. */
  static double[] of(KnownLabels known) {
    double[] means = new double[WEIGHTS.length];
    for (int mean = 0; mean < means.length; mean++) {
      double[] fading = WEIGHTS[mean];
      double sum = 0;
      double weights = 0;
      for (int back = Math.min(fading.length, known.count()) - 1; back >= 0; back--) {
        sum += fading[back] * known.back(back);
        weights += fading[back];
      }
      means[mean] = sum / weights;
    }
    return means;
  }

  private static double[] weights(int halfLife) {
    return IntStream.range(0, Math.min(MOST_LABELS, 6 * halfLife))
        .mapToDouble(back -> StrictMath.pow(0.5, (double) back / halfLife))
        .toArray();
  }
}
