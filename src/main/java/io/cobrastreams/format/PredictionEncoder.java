package io.cobrastreams.format;

import io.cobrastreams.format.json.JsonPredictionEncoder;
import io.cobrastreams.format.registry.RegistryUnavailableException;
import io.cobrastreams.model.Prediction;

/** Writes predictions in one form. For one thread. */
public interface PredictionEncoder {
  /** Returns a new encoder of JSON. */
  static PredictionEncoder json() {
    return new JsonPredictionEncoder()::encode;
  }

  /**
   * Returns a prediction's bytes.
   *
   * @throws RegistryUnavailableException if the schema could not be registered yet: call again
   */
  byte[] encode(Prediction prediction);
}
