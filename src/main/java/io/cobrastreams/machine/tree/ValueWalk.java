package io.cobrastreams.machine.tree;

import static io.cobrastreams.machine.tree.TreeLayout.GROUP;

import io.cobrastreams.machine.Machine;

/**
 * Walks trees by a query's values. Where they test thousands of columns, as imported splits on
 * categories do, ranking them all would cost more than the walk. The sum has a {@link TreeWalk}'s
 * bits.
 */
final class ValueWalk implements Machine {
  /** With more columns than this, few of them are on a query's paths. */
  static final int LEAST_COLUMNS = 512;

  private final TreeLayout layout;

  /**
   * For each node its left child above its column, and then its threshold: one fetch from memory.
   */
  private final long[] nodes;

  ValueWalk(TreeLayout layout) {
    this.layout = layout;
    nodes = new long[2 * layout.outputs.length];
    for (int node = 0; node < layout.outputs.length; node++) {
      boolean leaf = layout.left(node) == node;
      nodes[2 * node] =
          ((long) layout.left(node) << Integer.SIZE) | (leaf ? 0 : layout.column(node));
      nodes[2 * node + 1] =
          Double.doubleToRawLongBits(leaf ? Double.POSITIVE_INFINITY : layout.threshold(node));
    }
  }

  @Override
  public double predict(double[] features) {
    int[] at = layout.roots.clone();
    double[] outputs = layout.outputs;
    double sum = 0;
    for (int t = 0; t < at.length; t += GROUP) {
      for (int depth = layout.depths[t / GROUP]; depth > 0; depth--) {
        for (int tree = t; tree < t + GROUP; tree++) {
          long node = nodes[2 * at[tree]];
          double threshold = Double.longBitsToDouble(nodes[2 * at[tree] + 1]);
          at[tree] =
              (int) (node >>> Integer.SIZE) + Thresholds.isBelow(threshold, features[(int) node]);
        }
      }
      sum +=
          (outputs[at[t]] + outputs[at[t + 1]] + (outputs[at[t + 2]] + outputs[at[t + 3]]))
              + (outputs[at[t + 4]]
                  + outputs[at[t + 5]]
                  + (outputs[at[t + 6]] + outputs[at[t + 7]]));
    }
    return sum;
  }
}
