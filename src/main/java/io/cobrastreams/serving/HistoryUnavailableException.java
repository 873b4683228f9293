package io.cobrastreams.serving;

import io.cobrastreams.feature.CobraException;

/** An entity's labels lie on an instance that does not answer. The record itself is sound. */
public final class HistoryUnavailableException extends CobraException {
  private static final long serialVersionUID = 1;

  public HistoryUnavailableException(String message) {
    super(message);
  }
}
