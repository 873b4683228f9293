package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Machine;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Walks eight trees at once, so that none waits for its next node. A step has no branch, which
 * would be mispredicted half of the time: siblings are adjacent, and a leaf steps to itself.
 */
final class TreeWalk implements Machine {
  /** Trees are summed in groups of this many, so that every way to score adds in one order. */
  static final int GROUP = 8;

  /** A node has two cells, so this is also the way from a left child to its sibling. */
  private static final int NODE = 2;

  private static final int COLUMN_SHIFT = 2;

  /**
   * A node's first cell has its left child above its column, and {@link #NODE} if it is a split.
   * The second has its threshold or output. The last node is a leaf worth 0, which fills up groups.
   */
  private final long[] cells;

  private final int[] roots;

  /** The depth of the deepest tree in each group. */
  private final int[] depths;

  TreeWalk(Trees trees) {
    int size = trees.columns().length;
    int[] ends = trees.subtreeEnds();
    int[] starts = IntStream.iterate(0, at -> at < size, at -> ends[at]).toArray();
    cells = new long[NODE * (size + 1)];
    depths = new int[(starts.length + GROUP - 1) / GROUP];
    roots = new int[depths.length * GROUP];
    Arrays.setAll(roots, tree -> NODE * (tree < starts.length ? starts[tree] : size));
    cells[NODE * size] = ((long) NODE * size) << Integer.SIZE;
    for (int tree = 0; tree < starts.length; tree++) {
      depths[tree / GROUP] = Math.max(depths[tree / GROUP], layOut(trees, starts[tree], ends));
    }
  }

  /**
   * Writes a tree's pairs of siblings in preorder, so that the last steps of a walk share their
   * fetches from memory. Returns its depth.
   */
  private int layOut(Trees trees, int root, int[] ends) {
    int[] places = new int[ends[root] - root];
    int[] levels = new int[places.length];
    places[0] = NODE * root;
    int free = places[0] + NODE;
    for (int node = 0; node < places.length; node++) {
      int at = places[node];
      int column = trees.columns()[root + node];
      cells[at + 1] = Double.doubleToRawLongBits(trees.numbers()[root + node] + 0.0);
      if (column == Trees.LEAF) {
        cells[at] = (long) at << Integer.SIZE;
      } else {
        int right = ends[root + node + 1] - root;
        cells[at] = ((long) free << Integer.SIZE) | ((long) column << COLUMN_SHIFT) | NODE;
        places[node + 1] = free;
        places[right] = free + NODE;
        levels[node + 1] = levels[node] + 1;
        levels[right] = levels[node] + 1;
        free += 2 * NODE;
      }
    }
    return Arrays.stream(levels).max().orElseThrow();
  }

  @Override
  public double predict(double[] features) {
    double sum = 0;
    for (int group = 0; group < depths.length; group++) {
      sum += walk(group, features);
    }
    return sum;
  }

  private double walk(int group, double[] features) {
    long[] all = cells;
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
    for (int depth = depths[group]; depth > 0; depth--) {
      a = step(a, all, features);
      b = step(b, all, features);
      c = step(c, all, features);
      d = step(d, all, features);
      e = step(e, all, features);
      f = step(f, all, features);
      g = step(g, all, features);
      h = step(h, all, features);
      // Walkers only move forward, so their sum stands still only when all are at leaves.
      int after = a + b + c + d + e + f + g + h;
      if (after == before) {
        break;
      }
      before = after;
    }
    return (number(a, all) + number(b, all) + (number(c, all) + number(d, all)))
        + (number(e, all) + number(f, all) + (number(g, all) + number(h, all)));
  }

  private static int step(int at, long[] cells, double[] features) {
    long node = cells[at];
    int goesRight = Thresholds.isBelow(number(at, cells), features[(int) node >>> COLUMN_SHIFT]);
    return (int) (node >>> Integer.SIZE) + (-goesRight & (int) node & NODE);
  }

  private static double number(int at, long[] cells) {
    return Double.longBitsToDouble(cells[at + 1]);
  }
}
