package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * Finds a query's neighbors for every epsilon and quorum in one pass over the matrix.
 *
 * <p>The q-th smallest of a pair's M distances is the least epsilon at which the pair meets quorum
 * q. So one sort puts the pair in one bin for each quorum, and running sums settle every cell.
 * Holds the last query's results, so each thread needs its own.
 */
public final class GridScan {
  private static final int BLOCK_ROWS = 512;

  /** A cell holds a count, a sum of labels and a sum of residuals, in one cache line. */
  private static final int CELL = 3;

  private final Matrix matrix;
  private final EpsilonGrid grid;
  private final double[] labels;
  private final double[] residuals;
  private final int[][] places;
  private final double[][] cells;

  /** Prepares to scan a matrix whose rows have these labels and residuals. */
  public GridScan(Matrix matrix, EpsilonGrid grid, double[] labels, double[] residuals) {
    this.matrix = matrix;
    this.grid = grid;
    this.labels = labels;
    this.residuals = residuals;
    places = new int[matrix.machines()][BLOCK_ROWS];
    cells = new double[matrix.machines()][CELL * (grid.size() + 1)];
  }

  /** Scans for a query, passing over the rows from {@code skipFrom} up to {@code skipTo}. */
  public void scan(double[] query, int skipFrom, int skipTo) {
    for (double[] curve : cells) {
      Arrays.fill(curve, 0);
    }
    binRows(query, 0, skipFrom);
    binRows(query, skipTo, matrix.rows());
    for (double[] curve : cells) {
      for (int at = CELL; at < curve.length; at++) {
        curve[at] += curve[at - CELL];
      }
    }
  }

  /** Returns the last query's number of neighbors in one cell. */
  public double count(int quorum, int epsilonIndex) {
    return cells[quorum - 1][CELL * epsilonIndex];
  }

  /** Returns the sum of those neighbors' labels or residuals. */
  public double sum(Rule.Target target, int quorum, int epsilonIndex) {
    return cells[quorum - 1][CELL * epsilonIndex + (target == Rule.Target.RESIDUALS ? 2 : 1)];
  }

  private void binRows(double[] query, int from, int to) {
    for (int start = from; start < to; start += BLOCK_ROWS) {
      int length = Math.min(BLOCK_ROWS, to - start);
      for (int m = 0; m < places.length; m++) {
        place(matrix.outputs()[m], query[m], start, length, places[m]);
        // An insertion sort of all the block's pairs at once, which has no branches.
        for (int lower = m - 1; lower >= 0; lower--) {
          order(places[lower], places[lower + 1], length);
        }
      }
      for (int q = 0; q < places.length; q++) {
        bin(places[q], start, length, cells[q]);
      }
    }
  }

  private void place(double[] outputs, double query, int start, int length, int[] into) {
    for (int i = 0; i < length; i++) {
      into[i] = grid.place(Math.abs(outputs[start + i] - query));
    }
  }

  private static void order(int[] lower, int[] upper, int length) {
    for (int i = 0; i < length; i++) {
      // Java 17 vectorizes this, but not Math.min and Math.max on ints.
      int gap = upper[i] - lower[i];
      int swap = gap & (gap >> 31);
      lower[i] += swap;
      upper[i] -= swap;
    }
  }

  private void bin(int[] bins, int start, int length, double[] curve) {
    for (int i = 0; i < length; i++) {
      int at = CELL * bins[i];
      curve[at]++;
      curve[at + 1] += labels[start + i];
      curve[at + 2] += residuals[start + i];
    }
  }
}
