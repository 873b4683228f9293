package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Moments;
import java.util.SplittableRandom;

/**
 * Extremely randomized trees (Geurts, Ernst and Wehenkel, 2006), which Smile lacks: each split is
 * the best of one random threshold for each of some features.
 */
public final class ExtraTrees extends BinnedLearner<Double> {
  /** Twice as many would lower a blend's error by under half a percent. */
  private static final int TREES = 32;

  private static final int TUNING_TREES = 12;
  private static final int TUNING_ROWS = 3000;
  private static final int MAX_SPLITS = 3;

  /** Few tries suit features that all matter a little, and all suit few that matter much. */
  private static final double[] FEATURE_SHARES = {0.5, 1};

  private final int trees;

  public ExtraTrees() {
    this(TREES);
  }

  /** Plans a forest of so many trees. */
  public ExtraTrees(int trees) {
    this.trees = trees;
  }

  @Override
  Binned<Double> bin(Dataset data) {
    Moments label = Moments.of(data.labels());
    return new Grove(data, Bins.of(data), label, label.standardize(data.labels()), trees);
  }

  private record Grove(Dataset data, Bins bins, Moments label, double[] labels, int trees)
      implements Binned<Double> {
    @Override
    public Double tune(long seed) {
      double[] errors = new double[FEATURE_SHARES.length];
      for (RowSplit split : validation(data, MAX_SPLITS, TUNING_ROWS)) {
        for (int s = 0; s < errors.length; s++) {
          Machine forest = forest(split.training(), FEATURE_SHARES[s], TUNING_TREES, seed);
          for (int row : split.test()) {
            double miss = forest.predict(data.row(row)) - data.labels()[row];
            errors[s] += miss * miss;
          }
        }
      }
      return FEATURE_SHARES[Dataset.indexOfLeast(errors)];
    }

    @Override
    public Machine fit(int[] rows, Double featureShare, long seed) {
      return forest(rows, featureShare, trees, seed);
    }

    private Machine forest(int[] rows, double featureShare, int size, long seed) {
      var splitter = new RandomSplitter(bins, labels, featureShare, new SplittableRandom(seed));
      Trees.Builder grown = new Trees.Builder();
      for (int tree = 0; tree < size; tree++) {
        splitter.grow(rows, label.deviation() / size, grown);
      }
      return new TreeMachine(label.mean(), grown.build());
    }
  }
}
