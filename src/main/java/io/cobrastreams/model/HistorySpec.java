package io.cobrastreams.model;

import io.cobrastreams.history.Extent;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.TimeSpec;

/**
 * What a model with a time column needs of history. It holds no label.
 *
 * @param extent what the history had when the model was fitted
 * @param newest the time of the newest label then
 * @param step the milliseconds between the moments at which the live matrix is calibrated
 * @param window the most rows in the live matrix
 * @param coverage the share of labels that its interval should hold
 */
public record HistorySpec(
    HistoryFeatures features, Extent extent, long newest, long step, int window, double coverage) {
  public HistorySpec {
    if (step < 1 || window < 1 || !(coverage > 0 && coverage < 1)) {
      throw new IllegalArgumentException("the live matrix's settings are out of range");
    }
  }

  public TimeSpec timeline() {
    return features.timeline();
  }
}
