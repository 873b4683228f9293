package io.cobrastreams.streams;

/** How often a record's result appears after a crash. */
public enum Guarantee {
  /** Once, to a reader of committed records. Needs Kafka's transactions. */
  EXACTLY_ONCE,
  /** Once or more. Results are seen sooner, since no commit is waited for. */
  AT_LEAST_ONCE;

  @Override
  public String toString() {
    return this == EXACTLY_ONCE ? "exactly-once" : "at-least-once";
  }
}
