package io.cobrastreams.machine.tree;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * Every threshold that some trees test, sorted by column. A query's rank among them decides each
 * test exactly as its value would, and fits in far fewer bits.
 */
final class Thresholds {
  private final int[] columns;
  private final double[][] sorted;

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
  int most() {
    return Arrays.stream(sorted).mapToInt(each -> each.length).max().orElse(0);
  }

  /** Returns how many thresholds a slot has. */
  int count(int slot) {
    return sorted[slot].length;
  }

  int column(int slot) {
    return columns[slot];
  }

  /** Returns a column's place among those that are tested. */
  int slot(int column) {
    return Arrays.binarySearch(columns, column);
  }

  /** Returns how many of a slot's thresholds lie below a value. */
  int rank(int slot, double value) {
    return rank(sorted[slot], value);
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

  private static int isBelow(double threshold, double value) {
    return (int) (Double.doubleToRawLongBits(threshold - value) >>> 63);
  }
}
