package io.cobrastreams.topology.forecast;

/**
 * Gives records as much of a thread as the last slice of forecasts took, whichever of its
 * partitions that was for. Times are in milliseconds.
 */
final class ThreadRest {
  private long until;

  boolean isOver(long now) {
    return now >= until;
  }

  void after(long start, long length) {
    until = Math.max(until, start + length) + length;
  }
}
