package io.cobrastreams.training;

/** What kind of label is predicted. */
public enum Task {
  /** Regression if the label is mostly numbers, and else classification. */
  AUTO,
  /** A number. */
  REGRESSION,
  /** One of a few classes, whether they are written as words or as numbers. */
  CLASSIFICATION
}
