package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.stream.IntStream;
import smile.regression.RegressionTree;

/** One regression tree, with the number of leaves found by validation. */
public final class Cart implements Learner {
  private static final int MAX_DEPTH = 30;
  private static final int MAX_LEAVES = 2048;

  @Override
  public Machine fit(Dataset data, long seed) {
    int most = Math.max(2, Math.min(MAX_LEAVES, data.rows() / 5));
    List<Integer> sizes = IntStream.iterate(2, n -> n <= most, n -> 2 * n).boxed().toList();
    return withLeaves(data, data.tune(sizes, Cart::withLeaves));
  }

  private static Machine withLeaves(Dataset data, int leaves) {
    SmileData smile = new SmileData(data);
    int leastInLeaf = data.rows() < 50 ? 2 : 5;
    return smile.export(
        0,
        1,
        RegressionTree.fit(SmileData.formula(), smile.frame(), MAX_DEPTH, leaves, leastInLeaf));
  }
}
