package io.cobrastreams.machine.tree;

import static io.cobrastreams.machine.tree.TreeLayout.CHILD_SHIFT;
import static io.cobrastreams.machine.tree.TreeLayout.GROUP;
import static io.cobrastreams.machine.tree.TreeLayout.RANK_SHIFT;

import io.cobrastreams.machine.Machine;
import io.cobrastreams.simd.Loops;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.Optional;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Takes sixteen trees down a level with each gather. That pays only while a node fits an int and
 * one register holds all of a query's ranks, so other trees, and other processors than those with
 * AVX-512, get the scalar walk.
 */
final class VectorTreeWalk implements TreeWalk {
  private static final VectorSpecies<Integer> INTS = IntVector.SPECIES_512;
  private static final int LANES = 16;

  // TreeLayout's fields in an int: 20 bits of child, 8 of rank and 4 of slot.
  private static final int NARROW_RANK_SHIFT = 4;
  private static final int NARROW_CHILD_SHIFT = 12;
  private static final int MAX_RANK = 255;
  private static final int MAX_NODES = 1 << 20;

  private static final ThreadLocal<int[]> SCRATCH = ThreadLocal.withInitial(() -> new int[0]);

  private final MethodHandle descend = Loops.apart(MethodHandles.lookup(), "descend");

  @Override
  public Machine over(TreeLayout layout) {
    boolean pays =
        IntVector.SPECIES_PREFERRED.length() == LANES
            && System.getProperty("os.arch", "").matches("amd64|x86_64");
    return pays && suits(layout) ? new Narrow(layout, descend) : new ScalarTreeWalk().over(layout);
  }

  /** Returns the vector walk on any processor, if the trees suit it. The JDK emulates the lanes. */
  Optional<Machine> emulated(TreeLayout layout) {
    return suits(layout) ? Optional.of(new Narrow(layout, descend)) : Optional.empty();
  }

  private static boolean suits(TreeLayout layout) {
    return layout.roots.length >= LANES
        && layout.thresholds.slots() <= LANES
        && layout.thresholds.most() <= MAX_RANK
        && layout.outputs.length <= MAX_NODES;
  }

  /** Takes one step in every tree, and tells whether any was not at a leaf. */
  static boolean descend(int[] nodes, int[] at, int trees) {
    IntVector ranks = IntVector.fromArray(INTS, at, trees);
    IntVector moved = IntVector.zero(INTS);
    for (int tree = 0; tree < trees; tree += LANES) {
      IntVector node = IntVector.fromArray(INTS, nodes, 0, at, tree);
      IntVector next =
          node.add(node.and(LANES - 1).selectFrom(ranks))
              .lanewise(VectorOperators.LSHR, NARROW_CHILD_SHIFT);
      moved = moved.or(next.sub(IntVector.fromArray(INTS, at, tree)));
      next.intoArray(at, tree);
    }
    return moved.reduceLanes(VectorOperators.OR) != 0;
  }

  private static final class Narrow implements Machine {
    private final MethodHandle descend;
    private final Thresholds thresholds;
    private final double[] outputs;
    private final int[] nodes;
    private final int[] roots;
    private final int depth;

    Narrow(TreeLayout layout, MethodHandle descend) {
      this.descend = descend;
      thresholds = layout.thresholds;
      outputs = layout.outputs;
      nodes = Arrays.stream(layout.nodes, 0, outputs.length).mapToInt(Narrow::narrow).toArray();
      roots = Arrays.copyOf(layout.roots, (layout.roots.length + LANES - 1) / LANES * LANES);
      Arrays.fill(roots, layout.roots.length, roots.length, outputs.length - 1);
      depth = Arrays.stream(layout.depths).max().orElseThrow();
    }

    /** The low bits of a countdown are the countdown from a lower start. */
    private static int narrow(long node) {
      return (int) (node >>> CHILD_SHIFT) << NARROW_CHILD_SHIFT
          | ((int) (node >>> RANK_SHIFT) & MAX_RANK) << NARROW_RANK_SHIFT
          | ((int) node & (LANES - 1));
    }

    @Override
    public double predict(double[] features) {
      // Each tree's place, and after those the ranks.
      int trees = roots.length;
      int[] at = SCRATCH.get();
      if (at.length < trees + LANES) {
        at = new int[trees + LANES];
        SCRATCH.set(at);
      }
      System.arraycopy(roots, 0, at, 0, trees);
      int[] ranks = thresholds.ranks(features);
      for (int slot = 0; slot < ranks.length; slot++) {
        at[trees + slot] = ranks[slot] << NARROW_RANK_SHIFT;
      }
      try {
        int level = 0;
        while (level < depth && (boolean) descend.invokeExact(nodes, at, trees)) {
          level++;
        }
      } catch (Throwable e) {
        throw Loops.rethrow(e);
      }
      double sum = 0;
      for (int t = 0; t < trees; t += GROUP) {
        sum +=
            (outputs[at[t]] + outputs[at[t + 1]] + (outputs[at[t + 2]] + outputs[at[t + 3]]))
                + (outputs[at[t + 4]]
                    + outputs[at[t + 5]]
                    + (outputs[at[t + 6]] + outputs[at[t + 7]]));
      }
      return sum;
    }
  }
}
