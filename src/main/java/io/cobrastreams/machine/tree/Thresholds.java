package io.cobrastreams.machine.tree;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Every threshold that some trees test, sorted by column. A query's rank among them decides each
 * test exactly as its value would.
 */
final class Thresholds {
  private final int[] columns;
  private final double[][] sorted;

  /** For each halving of a binary search, the slots whose search is not yet over. */
  private final int[][] halved;

  Thresholds(Trees trees) {
    Map<Integer, DoubleStream.Builder> byColumn = new TreeMap<>();
    for (int node = 0; node < trees.columns().length; node++) {
      if (trees.columns()[node] != Trees.LEAF) {
        byColumn
            .computeIfAbsent(trees.columns()[node], column -> DoubleStream.builder())
            .add(trees.numbers()[node] + 0.0);
      }
    }
    columns = byColumn.keySet().stream().mapToInt(Integer::intValue).toArray();
    sorted = byColumn.values().stream().map(Thresholds::distinct).toArray(double[][]::new);
    halved =
        IntStream.iterate(1, length -> length < most(), length -> 2 * length)
            .mapToObj(
                length -> IntStream.range(0, slots()).filter(s -> count(s) > length).toArray())
            .toArray(int[][]::new);
  }

  private static double[] distinct(DoubleStream.Builder thresholds) {
    double[] all = thresholds.build().toArray();
    Arrays.sort(all);
    int kept = 1;
    for (double threshold : all) {
      if (threshold > all[kept - 1]) {
        all[kept++] = threshold;
      }
    }
    return Arrays.copyOf(all, kept);
  }

  /** Returns how many columns are tested. */
  int slots() {
    return columns.length;
  }

  /** Returns the greatest number of thresholds that a column has. */
  private int most() {
    return Arrays.stream(sorted).mapToInt(each -> each.length).max().orElse(0);
  }

  /** Returns how many thresholds a slot has. */
  int count(int slot) {
    return sorted[slot].length;
  }

  /** Returns a column's place among those that are tested. */
  int slot(int column) {
    return Arrays.binarySearch(columns, column);
  }

  /** Returns how many of a slot's thresholds lie below a value. */
  int rank(int slot, double value) {
    return rank(sorted[slot], value);
  }

  /**
   * Returns a query's {@link #rank} in every slot. The searches take their steps in turn, so that
   * none waits for its own last load.
   */
  int[] ranks(double[] features) {
    int[] ranks = new int[columns.length];
    for (int step = 0; step < halved.length; step++) {
      for (int slot : halved[step]) {
        double[] thresholds = sorted[slot];
        int half = (((thresholds.length - 1) >> step) + 1) >> 1;
        ranks[slot] += half & -isBelow(thresholds[ranks[slot] + half], key(features, slot));
      }
    }
    for (int slot = 0; slot < ranks.length; slot++) {
      ranks[slot] += isBelow(sorted[slot][ranks[slot]], key(features, slot));
    }
    return ranks;
  }

  private double key(double[] features, int slot) {
    return features[columns[slot]] + 0.0;
  }

  /** Returns how many of one or more rising thresholds lie below a value, without a branch. */
  static int rank(double[] thresholds, double value) {
    double key = value + 0.0;
    int base = 0;
    for (int length = thresholds.length; length > 1; ) {
      int half = length >>> 1;
      base += half & -isBelow(thresholds[base + half - 1], key);
      length -= half;
    }
    return base + isBelow(thresholds[base], key);
  }

  static int isBelow(double threshold, double value) {
    return (int) (Double.doubleToRawLongBits(threshold - value) >>> 63);
  }
}
