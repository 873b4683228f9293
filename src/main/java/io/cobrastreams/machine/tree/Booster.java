package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Learner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of Newton boosting, for any loss: the caller gives each row's gradient and hessian, and a
 * tree is grown best leaf first.
 *
 * <p>A row's two numbers are rounded and packed in one long, its step above and its weight below.
 * So one addition counts both, and a node's histogram is exactly its parent's less its sibling's.
 */
final class Booster {
  /** What the largest gradient and a hessian of 1 are rounded to. */
  private static final double UNIT = 1 << 16;

  private final Histograms histograms;
  private final Bins bins;
  private final Boosting.Shape shape;
  private final SplittableRandom random;
  private final RowDraw draw;
  private final double damping;
  private final double leastWeight;
  private final Trees.Builder trees = new Trees.Builder();

  /** The sum of the trees so far, for the rows that are trained on or watched. */
  final double[] scores;

  // The rows that the tree is grown on, and the others. Those of a node are adjacent.
  private final int[] drawn;
  private final int[] others;
  private final int[] spare;
  private final long[] packed;
  private final long[][] pool;
  private final long[] fine = new long[Bins.MAX_BINS];

  /** What {@link #search} found. */
  private double bestScore;

  private int bestSlot;

  private static final class GrowingNode {
    int from;
    int to;
    int othersFrom;
    int othersTo;
    int depth;
    long total;
    long[] histogram = {};
    double gain;
    int feature;
    int bin;
    @Nullable GrowingNode left;
    @Nullable GrowingNode right;
  }

  Booster(Histograms histograms, int[] training, int[] watched, Boosting.Shape shape, long seed) {
    this.histograms = histograms;
    this.shape = shape;
    bins = histograms.bins;
    random = new SplittableRandom(seed);
    damping = shape.damping() * UNIT;
    leastWeight = shape.leastInLeaf() * UNIT;
    scores = new double[histograms.rows()];
    packed = new long[histograms.rows()];
    draw = new RowDraw(training, watched, random);
    drawn = draw.drawn;
    others = draw.others;
    spare = new int[others.length];
    pool = Stream.generate(histograms::blank).limit(shape.leaves()).toArray(long[][]::new);
  }

  /** Takes a step against the gradients. Hessians lie between 0 and 1. It spoils both arrays. */
  void addTree(double[] gradients, double[] hessians) {
    Learner.stopIfCancelled();
    draw.next(gradients, hessians);
    GrowingNode root = new GrowingNode();
    root.to = draw.count;
    root.othersTo = draw.othersCount;
    double largest = pack(root.to, gradients, hessians);
    root.histogram = pool[0];
    root.total = histograms.fill(root.histogram, packed, drawn, 0, root.to);
    chooseFeature(root);
    List<GrowingNode> leaves = new ArrayList<>(List.of(root));
    while (leaves.size() < shape.leaves()) {
      GrowingNode best = leaves.get(0);
      for (GrowingNode leaf : leaves) {
        best = leaf.gain > best.gain ? leaf : best;
      }
      if (best.gain <= 0) {
        break;
      }
      split(best, leaves);
    }
    apply(root, shape.rate() * largest);
  }

  /** Returns the trees so far, with their outputs multiplied. */
  Trees trees(double scale) {
    Trees built = trees.build();
    for (int node = 0; node < built.columns().length; node++) {
      built.numbers()[node] *= built.columns()[node] == Trees.LEAF ? scale : 1;
    }
    return built;
  }

  /** Rounds and packs the drawn rows' numbers, and returns the size of the largest gradient. */
  private double pack(int count, double[] gradients, double[] hessians) {
    double largest = 1e-100;
    for (int i = 0; i < count; i++) {
      if (Math.abs(gradients[drawn[i]]) > largest) {
        largest = Math.abs(gradients[drawn[i]]);
      }
    }
    double scale = -UNIT / largest;
    for (int i = 0; i < count; i++) {
      int row = drawn[i];
      packed[row] = ((long) Math.rint(gradients[row] * scale) << 32) + (int) (hessians[row] * UNIT);
    }
    return largest;
  }

  private void split(GrowingNode node, List<GrowingNode> leaves) {
    if (histograms.isCoarse(node.feature)) {
      chooseBin(node);
    }
    GrowingNode left = new GrowingNode();
    GrowingNode right = new GrowingNode();
    left.from = node.from;
    right.to = node.to;
    left.to = right.from = bins.partition(node.feature, node.bin, drawn, node.from, node.to, spare);
    left.othersFrom = node.othersFrom;
    right.othersTo = node.othersTo;
    left.othersTo =
        right.othersFrom =
            bins.partition(node.feature, node.bin, others, node.othersFrom, node.othersTo, spare);
    left.depth = right.depth = node.depth + 1;
    node.left = left;
    node.right = right;
    leaves.set(leaves.indexOf(node), left);
    leaves.add(right);

    boolean leftIsSmaller = left.to - left.from < right.to - right.from;
    GrowingNode smaller = leftIsSmaller ? left : right;
    GrowingNode larger = leftIsSmaller ? right : left;
    if (leaves.size() == shape.leaves() || left.depth == shape.depth()) {
      for (int i = smaller.from; i < smaller.to; i++) {
        smaller.total += packed[drawn[i]];
      }
      larger.total = node.total - smaller.total;
      return;
    }
    smaller.histogram = pool[leaves.size() - 1];
    smaller.total = histograms.fill(smaller.histogram, packed, drawn, smaller.from, smaller.to);
    larger.histogram = histograms.subtract(node.histogram, smaller.histogram);
    larger.total = node.total - smaller.total;
    chooseFeature(smaller);
    chooseFeature(larger);
  }

  private void chooseFeature(GrowingNode node) {
    if (weight(node.total) < 2 * leastWeight || bins.features() == 0) {
      return;
    }
    double unsplit = step(node.total) * step(node.total) / (weight(node.total) + damping);
    bestScore = unsplit;
    int surelyTried = random.nextInt(bins.features());
    for (int feature = 0; feature < bins.features(); feature++) {
      if (feature == surelyTried || random.nextDouble() < shape.featureShare()) {
        int start = histograms.start(feature);
        histograms.complete(node.histogram, feature, node.total);
        if (search(node.histogram, start, histograms.end(feature), node.total)) {
          node.feature = feature;
          node.bin = bestSlot - start;
        }
      }
    }
    node.gain = bestScore - unsplit;
  }

  /** Searches all bins of the chosen feature. They include the cut that was found among slots. */
  private void chooseBin(GrowingNode node) {
    byte[] codes = bins.codes()[node.feature];
    Arrays.fill(fine, 0);
    for (int i = node.from; i < node.to; i++) {
      fine[codes[drawn[i]] & 0xFF] += packed[drawn[i]];
    }
    bestScore = -1;
    search(fine, 0, bins.count(node.feature), node.total);
    node.bin = bestSlot;
  }

  /** Tells whether a cut after one of some slots beats the best so far, which it then becomes. */
  private boolean search(long[] histogram, int from, int to, long total) {
    double best = bestScore;
    int found = -1;
    long left = 0;
    for (int slot = from; slot < to - 1; slot++) {
      left += histogram[slot];
      double leftStep = step(left);
      double rightStep = step(total - left);
      double leftWeight = weight(left) + damping;
      double rightWeight = weight(total - left) + damping;
      // The score times both weights, which spares a division for each slot.
      double product = leftStep * leftStep * rightWeight + rightStep * rightStep * leftWeight;
      if (product > best * leftWeight * rightWeight
          && histogram[slot] != 0
          && Math.min(weight(left), weight(total - left)) >= leastWeight) {
        best = product / (leftWeight * rightWeight);
        found = slot;
      }
    }
    if (found < 0) {
      return false;
    }
    // Where no row lies, the cut goes halfway.
    int next = found + 1;
    while (next < to - 1 && histogram[next] == 0) {
      next++;
    }
    bestScore = best;
    bestSlot = (found + next - 1) / 2;
    return true;
  }

  /** Adds a subtree to the trees and to its rows' scores. */
  private void apply(GrowingNode node, double scale) {
    if (node.left != null && node.right != null) {
      bins.writeSplit(node.feature, node.bin, trees);
      apply(node.left, scale);
      apply(node.right, scale);
      return;
    }
    double output = scale * step(node.total) / (weight(node.total) + damping);
    trees.leaf(output);
    add(output, drawn, node.from, node.to);
    add(output, others, node.othersFrom, node.othersTo);
  }

  private void add(double output, int[] rows, int from, int to) {
    for (int i = from; i < to; i++) {
      scores[rows[i]] += output;
    }
  }

  private static double step(long sum) {
    return (int) (sum >> 32);
  }

  private static int weight(long sum) {
    return (int) sum;
  }
}
