package io.cobrastreams.format.registry;

import io.cobrastreams.feature.CobraException;

/**
 * The registry cannot be reached, or will not serve us. No record is at fault: wait, and try the
 * same one again.
 */
public final class RegistryUnavailableException extends CobraException {
  private static final long serialVersionUID = 1L;

  /** Reports the cause and the remedy. */
  public RegistryUnavailableException(String message) {
    super(message);
  }
}
