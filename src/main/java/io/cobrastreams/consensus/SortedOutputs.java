package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * One machine's outputs for a block of rows, in rising order. Going outward from a query, distances
 * only grow, so one walk along the grid places them all, where each would need a search.
 */
final class SortedOutputs {
  private final double[] outputs;

  /** The place in the block of each output's row. */
  private final int[] rows;

  SortedOutputs(double[] column, int from, int to) {
    outputs = Arrays.copyOfRange(column, from, to);
    Arrays.sort(outputs);
    rows = new int[outputs.length];
    int[] equalsSeen = new int[outputs.length];
    for (int row = 0; row < rows.length; row++) {
      int first = countBelow(column[from + row]);
      rows[first + equalsSeen[first]++] = row;
    }
  }

  /** Gives each row the index of the least epsilon that reaches it, or the grid's size. */
  void place(double query, EpsilonGrid grid, int[] places) {
    int up = countBelow(query);
    int down = up - 1;
    for (int index = 0; index < grid.size(); index++) {
      double epsilon = grid.epsilon(index);
      while (up < outputs.length && outputs[up] - query <= epsilon) {
        places[rows[up++]] = index;
      }
      while (down >= 0 && query - outputs[down] <= epsilon) {
        places[rows[down--]] = index;
      }
    }
    while (up < outputs.length) {
      places[rows[up++]] = grid.size();
    }
    while (down >= 0) {
      places[rows[down--]] = grid.size();
    }
  }

  private int countBelow(double value) {
    int low = 0;
    int high = outputs.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (outputs[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
