package io.cobrastreams.machine.tree;

import static io.cobrastreams.machine.tree.TreeLayout.CHILD_SHIFT;
import static io.cobrastreams.machine.tree.TreeLayout.GROUP;
import static io.cobrastreams.machine.tree.TreeLayout.RANK_SHIFT;

import io.cobrastreams.machine.Machine;

/** Walks eight trees at once, so that none waits for its next node. */
record TreeWalk(TreeLayout layout) implements Machine {
  @Override
  public double predict(double[] features) {
    int[] plain = layout.thresholds.ranks(features);
    long[] ranks = new long[TreeLayout.powerOfTwoAbove(plain.length - 1)];
    for (int slot = 0; slot < plain.length; slot++) {
      ranks[slot] = (long) plain[slot] << RANK_SHIFT;
    }
    double sum = 0;
    for (int group = 0; group < layout.depths.length; group++) {
      sum += walk(layout, group, ranks);
    }
    return sum;
  }

  private static double walk(TreeLayout layout, int group, long[] ranks) {
    long[] all = layout.nodes;
    int[] roots = layout.roots;
    int first = group * GROUP;
    int a = roots[first];
    int b = roots[first + 1];
    int c = roots[first + 2];
    int d = roots[first + 3];
    int e = roots[first + 4];
    int f = roots[first + 5];
    int g = roots[first + 6];
    int h = roots[first + 7];
    int before = -1;
    for (int depth = layout.depths[group]; depth > 0; depth--) {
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
    double[] outputs = layout.outputs;
    return (outputs[a] + outputs[b] + (outputs[c] + outputs[d]))
        + (outputs[e] + outputs[f] + (outputs[g] + outputs[h]));
  }

  private static int step(int at, long[] nodes, long[] ranks) {
    long node = nodes[at & (nodes.length - 1)];
    return (int) ((node + ranks[(int) node & (ranks.length - 1)]) >>> CHILD_SHIFT);
  }
}
