package io.cobrastreams.streams;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.time.Duration;
import java.util.Arrays;

/**
 * Hears what a pipeline does. Calls come from its threads, several at once, and must return
 * quickly. A record whose transaction is rolled back is reported again when it is redone.
 */
public interface PipelineListener {
  /** Hears nothing. */
  PipelineListener NONE = new PipelineListener() {};

  /** Returns a listener that passes everything on to each of these. */
  static PipelineListener all(PipelineListener... listeners) {
    return Arrays.stream(listeners).reduce(ListenerPair::new).orElse(NONE);
  }

  /** A record with this timestamp was decoded, scored and encoded in {@code nanos}. */
  default void scored(
      Row row, Prediction prediction, CobraModel model, long nanos, long timestamp) {}

  /** An entity's forecast was brought up to date, this long after that was found to be due. */
  default void forecastRenewed(Duration waited) {}

  /** An entity that has labels was left without a forecast. The log says why. */
  default void forecastFailed() {}

  /** The training sample now has this many rows. */
  default void sampled(int rows) {}

  /** A record was refused. */
  default void deadLetter(DeadLetter letter) {}

  /** A tombstone or a delete was passed over. */
  default void skipped(String topic) {}

  /** A fit began. */
  default void fitStarted(int rows) {}

  /** A fit finished another of its steps. */
  default void fitProgress(String step, int done, int total) {}

  /** A fit ended. Its model has no version yet. */
  default void fitFinished(CobraModel model, Duration time) {}

  /** A fit failed, and the serving model stays. */
  default void fitFailed(String message) {}

  /** A fit was cut short, since some of its rows were forgotten or another instance took over. */
  default void fitDropped() {}

  /** This instance now serves another model. */
  default void swapped(CobraModel model) {}

  /** A published model could not be loaded, and the serving model stays. */
  default void refused(long version, String message) {}
}
