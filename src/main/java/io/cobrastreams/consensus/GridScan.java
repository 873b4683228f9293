package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds a query's neighbors for every epsilon and quorum in one pass over the matrix.
 *
 * <p>The q-th smallest of a pair's M distances is the least epsilon at which the pair meets quorum
 * q. So one sort puts the pair in one bin for each quorum, and running sums settle every cell.
 * Holds the last query's results, so each thread needs its own.
 */
public final class GridScan {
  /** Each block pays for a walk along the grid, and its places should stay in the second cache. */
  static final int BLOCK_ROWS = 16_384;

  /** A cell holds a count, a sum of labels and a sum of residuals, in one cache line. */
  private static final int CELL = 3;

  private final EpsilonGrid grid;
  private final double[] labels;
  private final double[] residuals;

  /** By machine and block. */
  private final SortedOutputs[][] sorted;

  private final int[][] places;
  private final double[][] cells;

  /** Prepares to scan a matrix whose rows have these labels and residuals. */
  public GridScan(Matrix matrix, EpsilonGrid grid, double[] labels, double[] residuals) {
    this(
        Arrays.stream(matrix.outputs()).map(GridScan::blocks).toArray(SortedOutputs[][]::new),
        grid,
        labels,
        residuals);
  }

  private GridScan(
      SortedOutputs[][] sorted, EpsilonGrid grid, double[] labels, double[] residuals) {
    this.sorted = sorted;
    this.grid = grid;
    this.labels = labels;
    this.residuals = residuals;
    places = new int[sorted.length][Math.min(BLOCK_ROWS, labels.length)];
    cells = new double[sorted.length][CELL * (grid.size() + 1)];
  }

  private static SortedOutputs[] blocks(double[] column) {
    return IntStream.iterate(0, from -> from < column.length, from -> from + BLOCK_ROWS)
        .mapToObj(
            from -> new SortedOutputs(column, from, Math.min(from + BLOCK_ROWS, column.length)))
        .toArray(SortedOutputs[]::new);
  }

  /** Returns a scan of the same matrix, for another thread. */
  public GridScan copy() {
    return new GridScan(sorted, grid, labels, residuals);
  }

  /** Scans for a query, passing over the rows from {@code skipFrom} up to {@code skipTo}. */
  public void scan(double[] query, int skipFrom, int skipTo) {
    for (double[] curve : cells) {
      Arrays.fill(curve, 0);
    }
    for (int start = 0; start < labels.length; start += BLOCK_ROWS) {
      int end = Math.min(start + BLOCK_ROWS, labels.length);
      place(query, start / BLOCK_ROWS, end - start);
      for (int q = 0; q < places.length; q++) {
        bin(places[q], start, start, Math.min(end, skipFrom), cells[q]);
        bin(places[q], start, Math.max(start, skipTo), end, cells[q]);
      }
    }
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

  /** Leaves in {@code places[q]} each row's least epsilon for quorum q + 1. */
  private void place(double[] query, int block, int length) {
    for (int m = 0; m < places.length; m++) {
      sorted[m][block].place(query[m], grid, places[m]);
      // An insertion sort of all the block's pairs at once, which has no branches.
      for (int lower = m - 1; lower >= 0; lower--) {
        order(places[lower], places[lower + 1], length);
      }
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

  private void bin(int[] bins, int start, int from, int to, double[] curve) {
    for (int row = from; row < to; row++) {
      int at = CELL * bins[row - start];
      curve[at]++;
      curve[at + 1] += labels[row];
      curve[at + 2] += residuals[row];
    }
  }
}
