package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Moments;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Extremely randomized trees (Geurts, Ernst and Wehenkel, 2006), which Smile lacks: each split is
 * the best of one random threshold for each of some features.
 */
public final class ExtraTrees implements Learner {
  private static final int TREES = 64;
  private static final int TUNING_TREES = 16;
  private static final int TUNING_ROWS = 3000;

  /** Few tries suit features that all matter a little, and all suit few that matter much. */
  private static final List<Double> FEATURE_SHARES = List.of(0.5, 1.0);

  /** The authors' choice for regression. It leaves under half of the nodes to fetch in scoring. */
  private static final int LEAST_TO_SPLIT = 5;

  /** A node with less than one part in this many of the rows is a leaf, to bound the size. */
  private static final int FINEST_PART = 2500;

  /** Lopsided splits could otherwise make a tree as deep as it has rows. */
  private static final int MAX_DEPTH = 40;

  @Override
  public Machine fit(Dataset data, long seed) {
    double share =
        data.sample(TUNING_ROWS)
            .tune(FEATURE_SHARES, (rows, candidate) -> forest(rows, candidate, TUNING_TREES, seed));
    return forest(data, share, TREES, seed);
  }

  private static Machine forest(Dataset data, double featureShare, int size, long seed) {
    Moments label = Moments.of(data.labels());
    double[] labels = label.standardize(data.labels());
    int[] allRows = TreeGrower.ascending(data.rows());
    Grower grower =
        new Grower(Bins.of(data), data.rows(), featureShare, new SplittableRandom(seed));
    Trees.Builder trees = new Trees.Builder();
    for (int tree = 0; tree < size; tree++) {
      Learner.stopIfCancelled();
      System.arraycopy(allRows, 0, grower.rows, 0, allRows.length);
      System.arraycopy(labels, 0, grower.targets, 0, labels.length);
      grower.grow(data.rows()).writeTo(trees, grower.bins, label.deviation() / size);
    }
    return new TreeMachine(label.mean(), trees.build());
  }

  private static final class Grower extends TreeGrower {
    private final SplittableRandom random;
    private final int[] features;
    private final int tries;
    private final int leastToSplit;
    private final int[] codes;

    Grower(Bins bins, int rows, double featureShare, SplittableRandom random) {
      super(bins, rows);
      this.random = random;
      features = ascending(bins.features());
      tries = (int) Math.ceil(featureShare * features.length);
      leastToSplit = Math.max(LEAST_TO_SPLIT, rows / FINEST_PART);
      codes = new int[rows];
    }

    @Override
    double output(double sum, int count) {
      return sum / count;
    }

    @Override
    @Nullable BinSplit choose(int from, int to, double sum, int depth) {
      int count = to - from;
      if (count < leastToSplit || depth == MAX_DEPTH || isPure(from, to)) {
        return null;
      }
      BinSplit best = null;
      double bestScore = -1;
      for (int drawn = 0, tried = 0; drawn < features.length && tried < tries; drawn++) {
        int feature = draw(drawn);
        int bin = randomBin(feature, from, count);
        if (bin >= 0) {
          tried++;
          double score = score(bin, from, count, sum);
          if (score > bestScore) {
            bestScore = score;
            best = new BinSplit(feature, bin);
          }
        }
      }
      return best;
    }

    private boolean isPure(int from, int to) {
      int i = from + 1;
      while (i < to && targets[i] == targets[from]) {
        i++;
      }
      return i == to;
    }

    private int draw(int drawn) {
      int pick = random.nextInt(drawn, features.length);
      int feature = features[pick];
      features[pick] = features[drawn];
      features[drawn] = feature;
      return feature;
    }

    /** Gathers the node's codes, and picks a bin that parts them; -1 if they are all the same. */
    private int randomBin(int feature, int from, int count) {
      byte[] column = bins.codes()[feature];
      int low = Bins.MAX_BINS;
      int high = 0;
      for (int i = 0; i < count; i++) {
        int code = column[rows[from + i]] & 0xFF;
        codes[i] = code;
        low = Math.min(low, code);
        high = Math.max(high, code);
      }
      return low < high ? random.nextInt(low, high) : -1;
    }

    private double score(int bin, int from, int count, double sum) {
      long rightCount = 0;
      double rightSum = 0;
      for (int i = 0; i < count; i++) {
        long isRight = ((long) bin - codes[i]) >> 63;
        rightCount -= isRight;
        rightSum +=
            Double.longBitsToDouble(Double.doubleToRawLongBits(targets[from + i]) & isRight);
      }
      double leftSum = sum - rightSum;
      return leftSum * leftSum / (double) (count - rightCount)
          + rightSum * rightSum / (double) rightCount;
    }
  }
}
