package io.cobrastreams.history;

import java.math.BigDecimal;
import java.util.Iterator;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The sampled entities' labels together, summed over short stretches of time. Thread-safe. */
final class GlobalMeans {

  private static final int ROUNDS_IN_THE_SLOW_MEAN = 8;

  /** No reading goes further back than this, since a stretch has at least one label. */
  private static final int STRETCHES_READ = ROUNDS_IN_THE_SLOW_MEAN * Seasonality.LARGEST_ROUND;

  private final long grain;
  private final double largest;
  private final long readFrom;
  private int stretchesBefore;

  /** By the time at which each stretch ends, and from which it may be used. */
  private final NavigableMap<Long, Bucket> stretches = new TreeMap<>();

  private volatile @Nullable CachedMeans lastReading;

  /** The sum is exact, so neither the order of labels nor taking one back leaves a trace. */
  private static final class Bucket {
    private BigDecimal exactSum = BigDecimal.ZERO;
    private double sum;
    int count;
    int summed;

    void add(double label, int sign) {
      summed += sign;
      exactSum = exactSum.add(new BigDecimal(sign * label));
      sum = Double.NaN;
    }

    /** Rounding is slow, so it waits until the sum is asked for. */
    double sum() {
      if (Double.isNaN(sum)) {
        sum = exactSum.doubleValue();
      }
      return sum;
    }
  }

  /** The mean of the newest round of labels, of the round before, and of several; NaN for none. */
  record Means(double newest, double previous, double slow) {}

  private record CachedMeans(long end, int round, Means means) {}

  /** Takes the earliest time that will be asked for, so that it can forget what lies far before. */
  GlobalMeans(EntitySample sample, long readFrom) {
    grain = sample.grain();
    largest = sample.largest();
    this.readFrom = readFrom;
  }

  /** Counts a label in, or with a sign of -1, out. */
  synchronized void count(Observation observation, int sign) {
    long end = -Math.floorDiv(-observation.time(), grain) * grain;
    Bucket stretch = stretches.computeIfAbsent(end, unused -> new Bucket());
    boolean opened = stretch.count == 0;
    stretch.count += sign;
    if (Math.abs(observation.label()) <= largest) {
      stretch.add(observation.label(), sign);
    }
    if (stretch.count == 0) {
      stretches.remove(end);
    } else if (opened && end <= readFrom && ++stretchesBefore > STRETCHES_READ) {
      stretches.pollFirstEntry();
    }
    CachedMeans reading = lastReading;
    if (reading != null && end <= reading.end) {
      lastReading = null;
    }
  }

  /** Returns the means as of a time. A round is whole stretches with at least this many labels. */
  Means means(long upTo, int round) {
    long end = Math.floorDiv(upTo, grain) * grain;
    CachedMeans reading = lastReading;
    return reading != null && reading.end == end && reading.round == round
        ? reading.means
        : read(end, round);
  }

  /**
   * Returns about when the newest label up to a time was, of any sampled entity. One that follows a
   * long pause counts only once another follows it, since its date may be mistyped.
   */
  synchronized long newestUpTo(long upTo, long longPause) {
    Long newest = stretches.floorKey(upTo);
    Long before = newest == null ? null : stretches.lowerKey(newest);
    while (newest != null && before != null && newest - before > longPause) {
      newest = before;
      before = stretches.lowerKey(newest);
    }
    return Objects.requireNonNullElse(newest, Long.MIN_VALUE);
  }

  private synchronized Means read(long end, int round) {
    double[] rounds = {Double.NaN, Double.NaN};
    double total = 0;
    long totalCount = 0;
    Iterator<Bucket> back = stretches.headMap(end, true).descendingMap().values().iterator();
    for (int r = 0; r < ROUNDS_IN_THE_SLOW_MEAN && back.hasNext(); r++) {
      double sum = 0;
      long count = 0;
      for (long seen = 0; seen < round && back.hasNext(); ) {
        Bucket stretch = back.next();
        sum += stretch.sum();
        seen += stretch.count;
        count += stretch.summed;
      }
      if (r < rounds.length) {
        rounds[r] = sum / (double) count;
      }
      total += sum;
      totalCount += count;
    }
    Means means = new Means(rounds[0], rounds[1], total / (double) totalCount);
    lastReading = new CachedMeans(end, round, means);
    return means;
  }
}
