package io.cobrastreams.streams;

import io.cobrastreams.model.Prediction;

/** Hears what becomes of labels. Calls come from several stream threads at once. */
public interface FeedbackListener {
  /** A true value arrived. */
  default void labelReceived() {}

  /** A true value found its record. */
  default void labelJoined() {}

  /** A true value waited out the window and found no record. */
  default void labelUnmatched() {}

  /** A record was too large for the join to keep or to pass on, and gives no training row. */
  default void recordTooLarge() {}

  /** A record has both its prediction and its true value. */
  default void judged(Prediction prediction, double truth) {}

  /** A record has both its prediction and its true class, which the model may not know. */
  default void judged(Prediction prediction, String trueClass) {}

  /** The same, with the record's timestamp. Unless it is overridden, it calls the one without. */
  default void judged(Prediction prediction, String trueClass, long timestamp) {
    judged(prediction, trueClass);
  }

  /** A label was refused. */
  default void deadLetter(DeadLetter letter) {}
}
