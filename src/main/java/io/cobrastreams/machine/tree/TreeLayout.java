package io.cobrastreams.machine.tree;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Trees arranged so that a step has no branch: siblings are adjacent, a node is one number, and a
 * leaf steps to itself. Following a tree by its branches spends most cycles on mispredictions.
 */
final class TreeLayout {
  /** Trees are summed in groups of this many, so that every walk adds in the same order. */
  static final int GROUP = 8;

  // A node, from the top: its left child, its threshold's rank counted down from MAX_RANK, and its
  // column's slot. Adding the query's rank carries into the child just when the query goes right.
  static final int RANK_SHIFT = 18;
  static final int CHILD_SHIFT = 38;
  private static final int MAX_SLOTS = 1 << RANK_SHIFT;
  private static final int MAX_RANK = (1 << (CHILD_SHIFT - RANK_SHIFT)) - 1;
  private static final int MAX_NODES = 1 << (Long.SIZE - CHILD_SHIFT);

  final Thresholds thresholds;

  /** Each leaf's output. The last is one more leaf, worth 0, that fills up groups. */
  final double[] outputs;

  final int[] roots;

  /** The depth of the deepest tree in each group. */
  final int[] depths;

  /** As long as a power of two: the JIT needs no bounds check after a mask. */
  final long[] nodes;

  private final Trees trees;

  TreeLayout(Trees trees, Thresholds thresholds) {
    this.trees = trees;
    this.thresholds = thresholds;
    int size = trees.columns().length;
    if (size >= MAX_NODES || thresholds.slots() > MAX_SLOTS || thresholds.most() > MAX_RANK) {
      throw new IllegalArgumentException("the trees are too large");
    }
    nodes = new long[powerOfTwoAbove(size)];
    outputs = new double[size + 1];
    int[] ends = subtreeEnds(trees.columns());
    int[] starts = IntStream.iterate(0, at -> at < size, at -> ends[at]).toArray();
    depths = new int[(starts.length + GROUP - 1) / GROUP];
    for (int tree = 0; tree < starts.length; tree++) {
      depths[tree / GROUP] = Math.max(depths[tree / GROUP], layOut(starts[tree], ends));
    }
    nodes[size] = (long) size << CHILD_SHIFT;
    roots = Arrays.copyOf(starts, depths.length * GROUP);
    Arrays.fill(roots, starts.length, roots.length, size);
  }

  /** Returns a node's left child, or a leaf itself. */
  int left(int node) {
    return (int) (nodes[node] >>> CHILD_SHIFT);
  }

  int column(int node) {
    return thresholds.column(slot(node));
  }

  double threshold(int node) {
    return thresholds.value(slot(node), MAX_RANK - ((int) (nodes[node] >>> RANK_SHIFT) & MAX_RANK));
  }

  private int slot(int node) {
    return (int) nodes[node] & (MAX_SLOTS - 1);
  }

  static int powerOfTwoAbove(int number) {
    return number <= 0 ? 1 : 2 * Integer.highestOneBit(number);
  }

  /** Returns where each node's subtree ends in preorder, which is where its sibling starts. */
  private static int[] subtreeEnds(int[] columns) {
    int[] ends = new int[columns.length];
    for (int node = columns.length - 1; node >= 0; node--) {
      if (columns[node] == Trees.LEAF) {
        ends[node] = node + 1;
      } else if (node + 1 < columns.length && ends[node + 1] < columns.length) {
        ends[node] = ends[ends[node + 1]];
      } else {
        throw new IllegalArgumentException("a tree is cut short");
      }
    }
    return ends;
  }

  /** Writes a tree level by level, so that siblings are adjacent, and returns its depth. */
  private int layOut(int root, int[] ends) {
    int[] queue = new int[ends[root] - root];
    queue[0] = root;
    int depth = 0;
    for (int next = 0, queued = 1, levelEnd = 1; next < queued; next++) {
      if (next == levelEnd) {
        depth++;
        levelEnd = queued;
      }
      int node = queue[next];
      if (trees.columns()[node] == Trees.LEAF) {
        nodes[root + next] = (long) (root + next) << CHILD_SHIFT;
        outputs[root + next] = trees.numbers()[node];
      } else {
        int slot = thresholds.slot(trees.columns()[node]);
        int countdown = MAX_RANK - thresholds.rank(slot, trees.numbers()[node]);
        nodes[root + next] =
            (long) (root + queued) << CHILD_SHIFT | (long) countdown << RANK_SHIFT | slot;
        queue[queued++] = node + 1;
        queue[queued++] = ends[node + 1];
      }
    }
    return depth;
  }
}
