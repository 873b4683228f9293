package io.cobrastreams.promotion;

import io.cobrastreams.model.CobraModel;

/**
 * A published model, ready to predict.
 *
 * @param newestRow no training row with a later timestamp took part in its fit
 */
public record Served(long version, CobraModel model, long newestRow) {
  /** Gives back any native memory. The model takes it again if it is used after all. */
  public void release() {
    model.schema().computed().release();
  }
}
