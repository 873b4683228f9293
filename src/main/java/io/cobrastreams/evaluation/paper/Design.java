package io.cobrastreams.evaluation.paper;

import java.util.Locale;
import java.util.Random;

/** How the paper draws the features of a synthetic row. */
public enum Design {
  /** Independent and uniform on (-1, 1). */
  UNIFORM,
  /** Standard Gaussian, with a correlation of 2^-|i-j| between features i and j. */
  CORRELATED;

  void fill(double[] features, Random random) {
    for (int j = 0; j < features.length; j++) {
      if (this == UNIFORM) {
        features[j] = 2 * random.nextDouble() - 1;
      } else if (j == 0) {
        features[j] = random.nextGaussian();
      } else {
        // That covariance is a first-order autoregression's, so no matrix needs factoring.
        features[j] = 0.5 * features[j - 1] + Math.sqrt(0.75) * random.nextGaussian();
      }
    }
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
