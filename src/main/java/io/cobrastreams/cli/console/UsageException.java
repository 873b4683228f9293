package io.cobrastreams.cli.console;

import io.cobrastreams.feature.CobraException;

/** The command was given wrongly, so it ends with status 2. */
public final class UsageException extends CobraException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message);
  }
}
