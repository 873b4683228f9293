package io.cobrastreams.cli;

import io.cobrastreams.feature.CobraException;

/** The command was given wrongly, so it ends with status 2. */
final class UsageException extends CobraException {
  private static final long serialVersionUID = 1L;

  UsageException(String message) {
    super(message);
  }
}
