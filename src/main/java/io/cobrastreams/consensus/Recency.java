package io.cobrastreams.consensus;

/** Lets the newer of some rows count for more. The rows are in the order of time. */
final class Recency {
  /** A residual counts up to this many times their root mean square: one freak is no trend. */
  private static final double LARGEST_RESIDUAL = 3;

  /** How often a row's weight halves from the newest row to the oldest. */
  private static final double HALVINGS = 3;

  private Recency() {}

  /** Returns a weight for each row. Their mean is 1. */
  static double[] weights(int rows) {
    double growth = StrictMath.pow(2, HALVINGS / rows);
    double[] weights = new double[rows];
    double weight = rows * (growth - 1) / (StrictMath.pow(2, HALVINGS) - 1);
    for (int row = 0; row < rows; row++) {
      weights[row] = weight;
      weight *= growth;
    }
    return weights;
  }

  /** Returns the residuals, each cut to size and multiplied by its row's weight. */
  static double[] weigh(double[] residuals) {
    double squares = 0;
    for (double residual : residuals) {
      squares += residual * residual;
    }
    double limit = LARGEST_RESIDUAL * Math.sqrt(squares / residuals.length);
    double[] weighed = weights(residuals.length);
    for (int row = 0; row < weighed.length; row++) {
      weighed[row] *= Math.max(-limit, Math.min(limit, residuals[row]));
    }
    return weighed;
  }
}
