package io.cobrastreams.machine;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The intercept plus the sum of some trees: a single tree, a forest or a boosted ensemble.
 *
 * <p>Following one tree at a time spends most cycles on mispredicted branches and on waiting for
 * the next node. So a node is one long, a step has no branch, a leaf steps to itself, and eight
 * trees are walked at once.
 */
public final class TreeMachine implements Machine {
  private static final int WALKERS = 8;

  // A node, from the top: its left child, its threshold's rank counted down from MAX_RANK, and its
  // column's slot. Adding the query's rank carries into the child just when the query goes right.
  private static final int RANK_SHIFT = 18;
  private static final int CHILD_SHIFT = 38;
  private static final int MAX_SLOTS = 1 << RANK_SHIFT;
  private static final int MAX_RANK = (1 << (CHILD_SHIFT - RANK_SHIFT)) - 1;
  private static final int MAX_NODES = 1 << (Long.SIZE - CHILD_SHIFT);

  private final double intercept;
  private final Trees trees;
  private final Thresholds thresholds;
  private final double[] outputs;
  private final int[] roots;

  /** The depth of the deepest tree in each group of walkers. */
  private final int[] depths;

  /** As long as a power of two, as are the ranks: the JIT needs no bounds check after a mask. */
  private final long[] nodes;

  /** Lays the trees out for scoring. */
  public TreeMachine(double intercept, Trees trees) {
    this.intercept = intercept;
    this.trees = trees;
    thresholds = new Thresholds(trees);
    int size = trees.columns().length;
    if (size >= MAX_NODES || thresholds.slots() > MAX_SLOTS || thresholds.most() > MAX_RANK) {
      throw new IllegalArgumentException("the trees are too large");
    }
    nodes = new long[powerOfTwoAbove(size)];
    outputs = new double[size + 1];
    int[] ends = subtreeEnds(trees.columns());
    int[] starts = IntStream.iterate(0, at -> at < size, at -> ends[at]).toArray();
    depths = new int[(starts.length + WALKERS - 1) / WALKERS];
    for (int tree = 0; tree < starts.length; tree++) {
      depths[tree / WALKERS] = Math.max(depths[tree / WALKERS], layOut(starts[tree], ends));
    }
    // One more leaf, worth 0, fills the last group.
    nodes[size] = (long) size << CHILD_SHIFT;
    roots = Arrays.copyOf(starts, depths.length * WALKERS);
    Arrays.fill(roots, starts.length, roots.length, size);
  }

  /** Returns the constant that the trees add to. */
  public double intercept() {
    return intercept;
  }

  /** Returns the trees as they were given. */
  public Trees trees() {
    return trees;
  }

  @Override
  public double predict(double[] features) {
    long[] ranks = new long[powerOfTwoAbove(thresholds.slots() - 1)];
    for (int slot = 0; slot < thresholds.slots(); slot++) {
      ranks[slot] = (long) thresholds.rank(slot, features[thresholds.column(slot)]) << RANK_SHIFT;
    }
    double sum = 0;
    for (int group = 0; group < depths.length; group++) {
      sum += walk(group, ranks);
    }
    return intercept + sum;
  }

  private double walk(int group, long[] ranks) {
    long[] all = nodes;
    int first = group * WALKERS;
    int a = roots[first];
    int b = roots[first + 1];
    int c = roots[first + 2];
    int d = roots[first + 3];
    int e = roots[first + 4];
    int f = roots[first + 5];
    int g = roots[first + 6];
    int h = roots[first + 7];
    int before = -1;
    for (int depth = depths[group]; depth > 0; depth--) {
      a = step(a, all, ranks);
      b = step(b, all, ranks);
      c = step(c, all, ranks);
      d = step(d, all, ranks);
      e = step(e, all, ranks);
      f = step(f, all, ranks);
      g = step(g, all, ranks);
      h = step(h, all, ranks);
      // Walkers only move forward, so their sum stands still only when all are at leaves.
      int after = a + b + c + d + e + f + g + h;
      if (after == before) {
        break;
      }
      before = after;
    }
    return (outputs[a] + outputs[b] + (outputs[c] + outputs[d]))
        + (outputs[e] + outputs[f] + (outputs[g] + outputs[h]));
  }

  private static int step(int at, long[] nodes, long[] ranks) {
    long node = nodes[at & (nodes.length - 1)];
    return (int) ((node + ranks[(int) node & (ranks.length - 1)]) >>> CHILD_SHIFT);
  }

  private static int powerOfTwoAbove(int number) {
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
