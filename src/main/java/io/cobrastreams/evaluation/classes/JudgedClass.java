package io.cobrastreams.evaluation.classes;

import io.cobrastreams.model.Classification;

/** What was said of a record, and the class that it had. */
public record JudgedClass(Classification said, String truth) {
  public double logLoss() {
    return said.logLoss(truth);
  }

  public boolean correct() {
    return said.predicts(truth);
  }

  public boolean covered() {
    return said.covers(truth);
  }
}
