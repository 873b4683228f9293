package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Relevance;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The columns that trees may test, each cut into at most 256 bins, so that a value is one byte.
 *
 * @param columns the data set's column for each feature
 * @param edges for each feature, the upper end of each bin but the last
 * @param codes for each feature, the bin of each row
 */
record Bins(int[] columns, double[][] edges, byte[][] codes) {
  static final int MAX_BINS = 256;
  private static final int ALWAYS_KEPT = 64;
  private static final int ROWS_PER_FEATURE = 5;
  private static final int ROWS_FOR_EDGES = 20_000;
  private static final int BINS_FOR_TAIL = 14;
  private static final int LEAST_IN_TAIL_BIN = 3;

  static Bins of(Dataset data) {
    int[] columns =
        Relevance.topColumns(data, Math.max(ALWAYS_KEPT, data.rows() / ROWS_PER_FEATURE));
    double[][] edges = new double[columns.length][];
    Arrays.setAll(edges, feature -> edgesOf(data.column(columns[feature])));
    return new Bins(columns, edges, new byte[0][]).applyTo(data);
  }

  /** Puts other rows in the same bins. */
  Bins applyTo(Dataset data) {
    byte[][] others = new byte[columns.length][data.rows()];
    for (int feature = 0; feature < columns.length; feature++) {
      double[] values = data.column(columns[feature]);
      for (int row = 0; row < values.length; row++) {
        int found = Arrays.binarySearch(edges[feature], values[row] + 0.0);
        others[feature][row] = (byte) (found >= 0 ? found : -found - 1);
      }
    }
    return new Bins(columns, edges, others);
  }

  int features() {
    return columns.length;
  }

  /** Cuts between distinct values: between all of few, and else into bins of like size. */
  private static double[] edgesOf(double[] values) {
    double[] sorted = Arrays.copyOf(values, Math.min(values.length, ROWS_FOR_EDGES));
    Arrays.sort(sorted);
    int steps = 0;
    for (int i = 1; i < sorted.length; i++) {
      steps += sorted[i] > sorted[i - 1] ? 1 : 0;
    }
    DoubleStream.Builder edges = DoubleStream.builder();
    int made = 0;
    int lastCut = 0;
    for (int i = 1; i < sorted.length && made < MAX_BINS - 1; i++) {
      if (sorted[i] > sorted[i - 1]) {
        boolean roomForAll = steps-- < MAX_BINS - made;
        if (roomForAll || i - lastCut >= binRows(lastCut, made, sorted.length)) {
          double middle = (sorted[i - 1] + sorted[i]) / 2;
          edges.add((middle < sorted[i] ? middle : sorted[i - 1]) + 0.0);
          made++;
          lastCut = i;
        }
      }
    }
    return edges.build().toArray();
  }

  /** Bins narrow toward both ends, where a few rows of a long tail can hold most of the error. */
  private static double binRows(int from, int made, int rows) {
    double even = (double) (rows - from) / Math.max(1, MAX_BINS - BINS_FOR_TAIL - made);
    return Math.min(even, Math.max(LEAST_IN_TAIL_BIN, Math.min(from, rows - from) / 4.0));
  }
}
