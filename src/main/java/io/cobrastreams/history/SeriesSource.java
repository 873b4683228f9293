package io.cobrastreams.history;

/** Gives series by their names, wherever they are kept. */
@FunctionalInterface
public interface SeriesSource {
  /** Returns a series with at least the newest {@link History#LABELS_READ} up to a time. */
  Series upTo(String name, long time);
}
