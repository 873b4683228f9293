package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Moments;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One run of boosting: each tree is fitted to what the trees before it left unexplained. */
final class Booster extends TreeGrower {
  private static final double ROW_SHARE = 0.7;

  private static final int MAX_ROWS_PER_TREE = 20_000;
  private static final int LEAST_IN_LEAF = 3;

  /** Added to a leaf's row count, so that small leaves move little. */
  private static final double DAMPING = 2;

  private final Boosting.Shape shape;
  private final SplittableRandom random;
  private final Moments label;
  private final double[] residuals;
  private final Trees.Builder trees = new Trees.Builder();
  private final double[] binSums = new double[Bins.MAX_BINS];
  private final int[] binCounts = new int[Bins.MAX_BINS];
  private final long[] occupied = new long[Bins.MAX_BINS / Long.SIZE];
  private Bins watchedBins;
  private double[] watchedResiduals = {};
  private @Nullable BinSplit best;
  private double bestScore;

  Booster(Dataset data, Boosting.Shape shape, long seed) {
    super(Bins.of(data), data.rows());
    this.shape = shape;
    random = new SplittableRandom(seed);
    label = Moments.of(data.labels());
    residuals = label.standardize(data.labels());
    watchedBins = bins;
  }

  /** Keeps track of the error on other rows. Call it before the first tree. */
  void watch(Dataset test) {
    watchedBins = bins.applyTo(test);
    watchedResiduals = label.standardize(test.labels());
  }

  double watchedError() {
    return Algebra.dot(watchedResiduals, watchedResiduals) * label.deviation() * label.deviation();
  }

  void addTree() {
    Learner.stopIfCancelled();
    double share = Math.min(ROW_SHARE, (double) MAX_ROWS_PER_TREE / residuals.length);
    int count = 0;
    for (int row = 0; row < residuals.length; row++) {
      rows[count] = row;
      targets[count] = residuals[row];
      count += random.nextDouble() < share ? 1 : 0;
    }
    Node tree = grow(count);
    subtract(tree, bins, residuals);
    subtract(tree, watchedBins, watchedResiduals);
    tree.writeTo(trees, bins, label.deviation());
  }

  Machine machine() {
    return new TreeMachine(label.mean(), trees.build());
  }

  private static void subtract(Node tree, Bins bins, double[] residuals) {
    for (int row = 0; row < residuals.length; row++) {
      residuals[row] -= tree.predict(bins, row);
    }
  }

  @Override
  double output(double sum, int count) {
    return shape.rate() * sum / (count + DAMPING);
  }

  @Override
  @Nullable BinSplit choose(int from, int to, double sum, int depth) {
    if (depth == shape.depth() || to - from < 2 * LEAST_IN_LEAF || bins.features() == 0) {
      return null;
    }
    best = null;
    bestScore = sum * sum / (to - from + DAMPING);
    int surelyTried = random.nextInt(bins.features());
    for (int feature = 0; feature < bins.features(); feature++) {
      if (feature == surelyTried || random.nextDouble() < shape.featureShare()) {
        fillHistogram(bins.codes()[feature], from, to);
        searchHistogram(feature, sum, to - from);
      }
    }
    return best;
  }

  private void fillHistogram(byte[] codes, int from, int to) {
    boolean dense = to - from >= Bins.MAX_BINS;
    Arrays.fill(occupied, dense ? -1L : 0);
    for (int i = from; i < to; i++) {
      int bin = codes[rows[i]] & 0xFF;
      binSums[bin] += targets[i];
      binCounts[bin]++;
      if (!dense) {
        occupied[bin >> 6] |= 1L << bin;
      }
    }
  }

  /** Tries a cut before each bin that has rows, and leaves the histogram empty. */
  private void searchHistogram(int feature, double sum, int count) {
    double leftSum = 0;
    int leftCount = 0;
    int lastBin = 0;
    for (int word = 0; word < occupied.length; word++) {
      for (long rest = occupied[word]; rest != 0 && leftCount < count; rest &= rest - 1) {
        int bin = word * Long.SIZE + Long.numberOfTrailingZeros(rest);
        if (binCounts[bin] == 0) {
          continue;
        }
        double rightSum = sum - leftSum;
        double left = leftCount + DAMPING;
        double right = count - leftCount + DAMPING;
        // The score times both counts, which spares a division for each bin.
        double product = leftSum * leftSum * right + rightSum * rightSum * left;
        if (product > bestScore * left * right
            && Math.min(leftCount, count - leftCount) >= LEAST_IN_LEAF) {
          bestScore = product / (left * right);
          best = new BinSplit(feature, (lastBin + bin - 1) / 2);
        }
        leftSum += binSums[bin];
        leftCount += binCounts[bin];
        lastBin = bin;
        binSums[bin] = 0;
        binCounts[bin] = 0;
      }
    }
  }
}
