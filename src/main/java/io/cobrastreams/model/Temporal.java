package io.cobrastreams.model;

import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;

/**
 * What a model that was fitted with a time column has beside the rest.
 *
 * @param history the labels of the rows that it was fitted on; it must not change
 * @param newest the time of the newest of those rows
 * @param step the milliseconds between the moments at which the live matrix is calibrated
 */
public record Temporal(HistoryFeatures features, History history, long newest, long step) {
  public Temporal {
    if (step < 1) {
      throw new IllegalArgumentException("the step between calibrations is out of range");
    }
  }
}
