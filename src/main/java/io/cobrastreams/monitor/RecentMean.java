package io.cobrastreams.monitor;

import java.util.Arrays;

/**
 * The mean of the latest numbers. It is summed afresh on each lap, so a wild one leaves no trace.
 */
final class RecentMean {
  private final double[] shares;
  private long count;
  private double sum;

  RecentMean(int size) {
    shares = new double[size];
  }

  void add(double number) {
    int place = (int) (count++ % shares.length);
    sum -= shares[place];
    // Divided first, so that the sum cannot overflow.
    shares[place] = number / shares.length;
    sum = place == 0 ? Arrays.stream(shares).sum() : sum + shares[place];
  }

  double orElse(double none) {
    return count == 0 ? none : sum / Math.min(count, shares.length) * shares.length;
  }
}
