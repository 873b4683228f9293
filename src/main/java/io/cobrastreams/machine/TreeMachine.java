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

  // A node, from the top: the threshold's rank, the column's slot, the distance to the left child.
  private static final int JUMP_BITS = 22;
  private static final int SLOT_BITS = 20;
  private static final int RANK_SHIFT = JUMP_BITS + SLOT_BITS;
  private static final int JUMP_MASK = (1 << JUMP_BITS) - 1;
  private static final int SLOT_MASK = (1 << SLOT_BITS) - 1;
  private static final int MAX_RANK = (1 << (Long.SIZE - RANK_SHIFT)) - 1;
  private static final long LEAF = (long) MAX_RANK << RANK_SHIFT;

  private final double intercept;
  private final Trees trees;
  private final Thresholds thresholds;
  private final long[] nodes;
  private final double[] outputs;
  private final int[] roots;

  /** Lays the trees out for scoring. */
  public TreeMachine(double intercept, Trees trees) {
    this.intercept = intercept;
    this.trees = trees;
    thresholds = new Thresholds(trees);
    int size = trees.columns().length;
    nodes = new long[size + 1];
    outputs = new double[size + 1];
    int[] ends = subtreeEnds(trees.columns());
    int[] starts = IntStream.iterate(0, at -> at < size, at -> ends[at]).toArray();
    for (int root : starts) {
      layOut(root, ends);
    }
    // One more leaf, worth 0, fills the last group of walkers.
    nodes[size] = LEAF;
    roots = Arrays.copyOf(starts, (starts.length + WALKERS - 1) / WALKERS * WALKERS);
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
    int[] ranks = thresholds.ranks(features);
    double sum = 0;
    for (int first = 0; first < roots.length; first += WALKERS) {
      sum += walk(first, ranks);
    }
    return intercept + sum;
  }

  private double walk(int first, int[] ranks) {
    long[] all = nodes;
    int a = roots[first];
    int b = roots[first + 1];
    int c = roots[first + 2];
    int d = roots[first + 3];
    int e = roots[first + 4];
    int f = roots[first + 5];
    int g = roots[first + 6];
    int h = roots[first + 7];
    // Walkers only move forward, so their sum stands still only when all are at leaves.
    int before;
    int after = a + b + c + d + e + f + g + h;
    do {
      before = after;
      a += jump(all[a], ranks);
      b += jump(all[b], ranks);
      c += jump(all[c], ranks);
      d += jump(all[d], ranks);
      e += jump(all[e], ranks);
      f += jump(all[f], ranks);
      g += jump(all[g], ranks);
      h += jump(all[h], ranks);
      after = a + b + c + d + e + f + g + h;
    } while (after != before);
    return (outputs[a] + outputs[b] + (outputs[c] + outputs[d]))
        + (outputs[e] + outputs[f] + (outputs[g] + outputs[h]));
  }

  private static int jump(long node, int[] ranks) {
    int goRight =
        ((int) (node >>> RANK_SHIFT) - ranks[(int) (node >>> JUMP_BITS) & SLOT_MASK]) >>> 31;
    return ((int) node & JUMP_MASK) + goRight;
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

  /** Rewrites a tree level by level, so that siblings are adjacent and the top stays cached. */
  private void layOut(int root, int[] ends) {
    int[] queue = new int[ends[root] - root];
    queue[0] = root;
    for (int next = 0, queued = 1; next < queued; next++) {
      int node = queue[next];
      if (trees.columns()[node] == Trees.LEAF) {
        nodes[root + next] = LEAF;
        outputs[root + next] = trees.numbers()[node];
      } else {
        int slot = thresholds.slot(trees.columns()[node]);
        int rank = thresholds.rank(slot, trees.numbers()[node]);
        if (rank >= MAX_RANK - 1 || slot > SLOT_MASK || queued - next > JUMP_MASK) {
          throw new IllegalArgumentException("the trees are too large");
        }
        nodes[root + next] = (long) rank << RANK_SHIFT | (long) slot << JUMP_BITS | (queued - next);
        queue[queued++] = node + 1;
        queue[queued++] = ends[node + 1];
      }
    }
  }
}
