package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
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
  static final int MAX_FEATURES = 1000;
  private static final int ALWAYS_KEPT = 64;
  private static final int ROWS_PER_FEATURE = 5;
  private static final int ROWS_FOR_EDGES = 20_000;
  private static final int BINS_FOR_TAIL = 14;
  private static final int LEAST_IN_TAIL_BIN = 3;

  static Bins of(Dataset data) {
    int[] columns = Relevance.topColumns(data, mostFeatures(data));
    double[][] edges = new double[columns.length][];
    byte[][] codes = new byte[columns.length][data.rows()];
    for (int feature = 0; feature < columns.length; feature++) {
      Learner.stopIfCancelled();
      double[] values = data.column(columns[feature]);
      edges[feature] = edgesOf(values);
      for (int row = 0; row < values.length && edges[feature].length > 0; row++) {
        codes[feature][row] = (byte) Thresholds.rank(edges[feature], values[row]);
      }
    }
    return new Bins(columns, edges, codes);
  }

  /** Tells whether the labels have a say in the bins, by choosing among too many columns. */
  static boolean screens(Dataset data) {
    return data.width() > mostFeatures(data);
  }

  private static int mostFeatures(Dataset data) {
    return Math.max(ALWAYS_KEPT, Math.min(MAX_FEATURES, data.rows() / ROWS_PER_FEATURE));
  }

  int features() {
    return columns.length;
  }

  /** Returns how many bins a feature has. */
  int count(int feature) {
    return edges[feature].length + 1;
  }

  /**
   * Moves the rows whose bin of a feature is at most {@code bin} before the others, and returns
   * where those start. It writes each row to both sides and advances one, as a branch here is a
   * coin toss.
   */
  int partition(int feature, int bin, int[] rows, int from, int to, int[] spare) {
    byte[] column = codes[feature];
    int left = from;
    int right = 0;
    for (int i = from; i < to; i++) {
      int row = rows[i];
      rows[left] = row;
      spare[right] = row;
      int goesRight = (bin - (column[row] & 0xFF)) >>> 31;
      right += goesRight;
      left += 1 - goesRight;
    }
    System.arraycopy(spare, 0, rows, left, right);
    return left;
  }

  /** Adds the split that {@link #partition} makes. */
  void writeSplit(int feature, int bin, Trees.Builder trees) {
    trees.split(columns[feature], edges[feature][bin]);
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
