package io.cobrastreams.monitor;

import io.cobrastreams.feature.Row;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts all scored records, and keeps a sample of the latest. A record that is not sampled costs
 * one striped increment and one random number, and takes no lock.
 */
final class Traffic {
  static final int RECENT = 1000;

  private static final int SAMPLES_PER_SECOND = 200;
  private static final int SECONDS_KEPT = 300;
  private static final long RECENT_BYTES = 32 << 20;

  /** A sampled record, and about how many bytes it holds on to. */
  record SampledRecord(Row row, int neighbors, long latencyMillis, long bytes) {}

  private final LongAdder scored = new LongAdder();
  private final LongAdder withoutNeighbors = new LongAdder();
  private volatile double sampledShare = 1;

  private final Deque<SampledRecord> recent = new ArrayDeque<>();
  private final Deque<Double> rates = new ArrayDeque<>();
  private long recentBytes;
  private int sampledSinceTick;
  private long scoredAtTick;

  /** Counts a record, and tells whether it was sampled. */
  boolean add(Row row, int neighbors, long timestamp) {
    scored.increment();
    if (neighbors == 0) {
      withoutNeighbors.increment();
    }
    if (ThreadLocalRandom.current().nextDouble() >= sampledShare) {
      return false;
    }
    keep(new SampledRecord(row, neighbors, millisSince(timestamp), bytesOf(row)));
    return true;
  }

  static long millisSince(long timestamp) {
    return Math.max(0, System.currentTimeMillis() - timestamp);
  }

  private synchronized void keep(SampledRecord sample) {
    recent.addLast(sample);
    recentBytes += sample.bytes();
    while (recent.size() > RECENT || recentBytes > RECENT_BYTES) {
      recentBytes -= recent.removeFirst().bytes();
    }
    // A burst must not wait for the next tick to be thinned out.
    if (++sampledSinceTick % RECENT == 0) {
      sampledShare /= 8;
    }
  }

  private static long bytesOf(Row row) {
    long bytes = 0;
    for (int cell = 0; cell < row.size(); cell++) {
      bytes += 16 + row.name(cell).length() + (row.isNumber(cell) ? 0 : row.text(cell).length());
    }
    return bytes;
  }

  /** Ends an interval of about a second: notes its rate, and suits the sampling to it. */
  synchronized void tick(double seconds) {
    long total = scored.sum();
    double rate = (total - scoredAtTick) / seconds;
    scoredAtTick = total;
    sampledSinceTick = 0;
    sampledShare = Math.min(1, SAMPLES_PER_SECOND / rate);
    rates.addLast(rate);
    if (rates.size() > SECONDS_KEPT) {
      rates.removeFirst();
    }
  }

  long scored() {
    return scored.sum();
  }

  long withoutNeighbors() {
    return withoutNeighbors.sum();
  }

  /** Returns the records a second in each of the last seconds, oldest first. */
  synchronized List<Double> rates() {
    return List.copyOf(rates);
  }

  synchronized List<SampledRecord> recent() {
    return List.copyOf(recent);
  }
}
