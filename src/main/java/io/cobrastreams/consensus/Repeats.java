package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * The training rows by their exact features, for data in which records recur.
 *
 * <p>A row with a query's very features is the closest neighbor there can be, yet a cross-fitted
 * matrix hides it: the row's outputs came from machines that had not seen it, and the query's from
 * machines that have. So such rows get a consensus of their own.
 *
 * @param keys a {@link #key} for each distinct vector, rising
 * @param counts how many rows have each key
 * @param means the mean label of those rows
 * @param shrinkage λ: c rows move a prediction c / (c + λ) of the way to their mean
 */
public record Repeats(long[] keys, double[] counts, double[] means, double shrinkage) {
  /** For data in which repeats are rare, or say no more than the machines do. */
  public static final Repeats NONE = new Repeats(new long[0], new double[0], new double[0], 0);

  public Repeats {
    if (counts.length != keys.length
        || means.length != keys.length
        || !(shrinkage >= 0)
        || Arrays.stream(counts).anyMatch(count -> count < 1)) {
      throw new IllegalArgumentException("the repeated rows do not add up");
    }
  }

  /** Hashes a vector. Stored models hold these keys, so the function must never change. */
  public static long key(double[] features) {
    long key = 0;
    for (double feature : features) {
      key ^= Double.doubleToLongBits(feature);
      key = (key ^ (key >>> 32)) * 0x9E3779B97F4A7C15L;
      key = (key ^ (key >>> 29)) * 0xBF58476D1CE4E5B9L + 1;
    }
    return key;
  }

  /** Returns the place of a vector's key, or a negative number if no row has it. */
  public int find(double[] features) {
    return keys.length == 0 ? -1 : Arrays.binarySearch(keys, key(features));
  }

  /** Moves a prediction toward the mean label of the rows at a place. */
  public double correct(double prediction, int place) {
    return means[place] + (prediction - means[place]) * shrinkage / (counts[place] + shrinkage);
  }
}
