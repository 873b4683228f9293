package io.cobrastreams.feature;

import org.jspecify.annotations.Nullable;

/** One record cannot be used, and trying again will not help. The next one may be fine. */
public final class BadRecordException extends CobraException {
  private static final long serialVersionUID = 1L;

  /** The kinds of bad record; few, so that they can label a metric. */
  public enum Reason {
    UNREADABLE,
    UNKNOWN_SCHEMA,
    TOO_LARGE,
    MISSING_FEATURES,
    MISSING_KEY,
    BAD_VALUE,
    AMBIGUOUS_NAME,
    BAD_LABEL
  }

  private final Reason reason;

  /** Refuses a record. */
  public BadRecordException(Reason reason, String message) {
    this(reason, message, null);
  }

  /** Refuses a record, and keeps what led to it. */
  public BadRecordException(Reason reason, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /** Returns the kind of fault. */
  public Reason reason() {
    return reason;
  }
}
