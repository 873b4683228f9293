package io.cobrastreams.topology.forecast;

/**
 * Gives records as much of a thread as its slices of forecasts took, whichever partitions those
 * were for. Times are in milliseconds.
 */
final class ThreadRest {
  /** Slices follow each other while no records come, and nothing is owed for those. */
  private static final long MOST_OWED = 1000;

  private long until;

  boolean isOver(long now) {
    return now >= until;
  }

  void after(long start, long length) {
    until = Math.min(Math.max(until, start) + 2 * length, start + length + MOST_OWED);
  }
}
