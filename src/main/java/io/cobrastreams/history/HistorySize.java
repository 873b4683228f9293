package io.cobrastreams.history;

/** How much of a history an instance holds. */
public record HistorySize(long labels, long entities) {
  public static final HistorySize NONE = new HistorySize(0, 0);

  public HistorySize plus(HistorySize other) {
    return new HistorySize(labels + other.labels, entities + other.entities);
  }
}
