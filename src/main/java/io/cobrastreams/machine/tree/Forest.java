package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.SplittableRandom;
import smile.regression.RandomForest;

/** A random forest, with the features tried at a split and the leaf size found by validation. */
public final class Forest implements Learner {
  private static final int TREES = 100;
  private static final int TUNING_TREES = 12;
  private static final int TUNING_ROWS = 4000;
  private static final int MAX_DEPTH = 30;
  private static final int MAX_LEAVES = 4096;
  private static final List<Growth> GROWTHS =
      List.of(new Growth(1.0 / 3, 5), new Growth(1.0 / 3, 2), new Growth(0.75, 3));

  record Growth(double featureShare, int leastInLeaf) {}

  @Override
  public Machine fit(Dataset data, long seed) {
    // Smile's out-of-bag error depends on the order in which its threads finish.
    Growth growth =
        data.sample(TUNING_ROWS)
            .tune(GROWTHS, (rows, candidate) -> machine(rows, candidate, TUNING_TREES, seed));
    return machine(data, growth, TREES, seed);
  }

  private static Machine machine(Dataset data, Growth growth, int size, long seed) {
    SmileData smile = new SmileData(data);
    return smile.export(0, 1.0 / size, grow(smile, data.width(), growth, size, seed).trees());
  }

  static RandomForest grow(SmileData smile, int width, Growth growth, int size, long seed) {
    return RandomForest.fit(
        SmileData.formula(),
        smile.frame(),
        size,
        (int) Math.ceil(growth.featureShare * width),
        MAX_DEPTH,
        MAX_LEAVES,
        growth.leastInLeaf,
        1.0,
        // Smile ignores a seed below 2.
        new SplittableRandom(seed).longs(size, 2, Long.MAX_VALUE));
  }
}
