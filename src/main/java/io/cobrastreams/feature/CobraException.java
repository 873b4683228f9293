package io.cobrastreams.feature;

import org.jspecify.annotations.Nullable;

/** A failure that the user can mend. Its message gives the cause and the remedy. */
public class CobraException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Reports a failure in a sentence. */
  public CobraException(String message) {
    super(message);
  }

  /** Reports a failure in a sentence, and keeps what led to it. */
  public CobraException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
