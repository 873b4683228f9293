package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Machine;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Scores small trees without walking them, after QuickScorer (Lucchese and others, 2015).
 *
 * <p>A tree has one bit for each leaf. A test that sends a query right rules out the leaves on its
 * left, and the query ends in the first leaf that no test rules out. So for each column and rank,
 * one row holds every tree's ruled-out leaves. The JIT vectorizes the OR of a query's rows, and no
 * load waits for another. The sum has the same bits as that of a {@link TreeWalk}.
 */
final class LeafMasks implements Machine {
  private static final int MAX_LEAVES = Integer.SIZE;

  /** Fewer trees are as quickly walked. */
  private static final int LEAST_TREES = 16;

  /** A query reads a row for each column, where a walk reads only the columns on its paths. */
  private static final int MAX_COLUMNS = 512;

  /** Columns with one threshold are mostly one-hot, and cost next to nothing. The others do. */
  private static final int MAX_RANKED_COLUMNS = 32;

  /** A larger table would be fetched from main memory, and crowd the heap. */
  private static final long MAX_BYTES = 24 << 20;

  private static final ThreadLocal<int[]> SCRATCH = ThreadLocal.withInitial(() -> new int[0]);

  private final Thresholds thresholds;
  private final int count;

  /** By slot, rank and tree. Rank 0 rules nothing out. */
  private final int[][][] ruledOut;

  /** The leaves of each tree from the left, at even steps. Trees that fill up a group give 0. */
  private final double[] outputs;

  private final int stride;

  LeafMasks(Trees trees, Thresholds thresholds) {
    this.thresholds = thresholds;
    int[] sizes = trees.leafCounts();
    count = (sizes.length + TreeWalk.GROUP - 1) / TreeWalk.GROUP * TreeWalk.GROUP;
    stride = Arrays.stream(sizes).max().orElse(1);
    outputs = new double[count * stride];
    ruledOut = new int[thresholds.slots()][][];
    Arrays.setAll(ruledOut, slot -> new int[thresholds.count(slot) + 1][count]);
    for (int tree = 0, root = 0; tree < sizes.length; root += 2 * sizes[tree++] - 1) {
      enter(trees, tree, root, 0);
    }
    for (int[][] rows : ruledOut) {
      for (int rank = 1; rank < rows.length; rank++) {
        or(rows[rank], rows[rank - 1], rows[0], count);
      }
    }
  }

  /** Returns the masks of trees that are better scored this way than walked. */
  static Optional<Machine> ifSuited(Trees trees) {
    int[] sizes = trees.leafCounts();
    if (sizes.length < LEAST_TREES || Arrays.stream(sizes).anyMatch(size -> size > MAX_LEAVES)) {
      return Optional.empty();
    }
    Thresholds thresholds = new Thresholds(trees);
    int[] counts = IntStream.range(0, thresholds.slots()).map(thresholds::count).toArray();
    long rows = Arrays.stream(counts).asLongStream().sum() + counts.length;
    return counts.length <= MAX_COLUMNS
            && Arrays.stream(counts).filter(count -> count > 1).count() <= MAX_RANKED_COLUMNS
            && rows * sizes.length * Integer.BYTES <= MAX_BYTES
        ? Optional.of(new LeafMasks(trees, thresholds))
        : Optional.empty();
  }

  /**
   * Enters the subtree at a node, whose leaves start at {@code first}, and returns their number.
   */
  private int enter(Trees trees, int tree, int node, int first) {
    if (trees.columns()[node] == Trees.LEAF) {
      outputs[tree * stride + first] = trees.numbers()[node];
      return 1;
    }
    int left = enter(trees, tree, node + 1, first);
    int slot = thresholds.slot(trees.columns()[node]);
    int leastToGoRight = thresholds.rank(slot, trees.numbers()[node]) + 1;
    ruledOut[slot][leastToGoRight][tree] |= ((1 << left) - 1) << first;
    return left + enter(trees, tree, node + 2 * left, first + left);
  }

  @Override
  public double predict(double[] features) {
    int[] masks = SCRATCH.get();
    if (masks.length < count) {
      masks = new int[count];
      SCRATCH.set(masks);
    }
    Arrays.fill(masks, 0, count, 0);
    int[] ranks = thresholds.ranks(features);
    int[] waiting = null;
    for (int slot = 0; slot < ruledOut.length; slot++) {
      int rank = ranks[slot];
      if (rank == 0) {
        continue;
      }
      if (waiting == null) {
        waiting = ruledOut[slot][rank];
      } else {
        or(masks, waiting, ruledOut[slot][rank], count);
        waiting = null;
      }
    }
    if (waiting != null) {
      or(masks, waiting, waiting, count);
    }
    double sum = 0;
    for (int t = 0; t < count; t += TreeWalk.GROUP) {
      sum +=
          (output(masks, t) + output(masks, t + 1) + (output(masks, t + 2) + output(masks, t + 3)))
              + (output(masks, t + 4)
                  + output(masks, t + 5)
                  + (output(masks, t + 6) + output(masks, t + 7)));
    }
    return sum;
  }

  private double output(int[] masks, int tree) {
    return outputs[tree * stride + Integer.numberOfTrailingZeros(~masks[tree])];
  }

  private static void or(int[] target, int[] one, int[] other, int length) {
    for (int i = 0; i < length; i++) {
      target[i] |= one[i] | other[i];
    }
  }
}
