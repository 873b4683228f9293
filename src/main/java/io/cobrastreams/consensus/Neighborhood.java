package io.cobrastreams.consensus;

/**
 * A query's neighbors, summed up.
 *
 * @param valueSum the sum of what is averaged: their labels or their residuals
 * @param errorSum the sum of COBRA's squared errors on them
 */
public record Neighborhood(int count, double valueSum, double errorSum) {
  /** Leaves out a row that is its own neighbor, with its copies. */
  public Neighborhood without(int copies, double value, double error) {
    return new Neighborhood(
        count - copies, valueSum - copies * value, Math.max(0, errorSum - copies * error * error));
  }
}
