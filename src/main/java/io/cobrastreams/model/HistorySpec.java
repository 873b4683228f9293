package io.cobrastreams.model;

import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;

/**
 * What a model that was fitted with a time column has beside the rest.
 *
 * @param history the labels of the rows that it was fitted on; it must not change
 * @param newest the time of the newest of those rows
 * @param step the milliseconds between the moments at which the live matrix is calibrated
 * @param window the most rows in the live matrix
 * @param coverage the share of labels that its interval should hold
 */
public record HistorySpec(
    HistoryFeatures features,
    History history,
    long newest,
    long step,
    int window,
    double coverage) {
  public HistorySpec {
    if (step < 1 || window < 1 || !(coverage > 0 && coverage < 1)) {
      throw new IllegalArgumentException("the live matrix's settings are out of range");
    }
  }

  HistorySpec holding(History held) {
    return new HistorySpec(features, held, newest, step, window, coverage);
  }
}
