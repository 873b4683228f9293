package io.cobrastreams.promotion;

/** A label, the two models' predictions of it, a constant's, and the candidate's features. */
record JudgedRow(
    double truth, Attempt candidate, Attempt serving, Attempt constant, double[] features) {
  /** A prediction as one number, its loss, and that loss as {@link Loss#shown}. */
  record Attempt(double value, double loss, double miss) {
    static Attempt of(Loss measure, double[] forecast, double label) {
      double loss = measure.loss(forecast, label);
      return new Attempt(measure.expected(forecast), loss, measure.shown(loss));
    }
  }
}
