package io.cobrastreams.catalog;

import io.cobrastreams.model.CobraModel;

/** Joins a stored model to the live state that it predicts from. One thread calls at a time. */
public interface ModelBinder {
  /** Returns the model to serve, once that state has caught up. */
  CobraModel bind(CobraModel model, PublishedModel entry, boolean pinned);

  /** Tells whether the model that was last bound should be bound again. */
  boolean isOutdated();

  /** Lets go of the model that was last bound, and of its state. */
  void release();
}
