package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;

/** Opens our boosting, untuned and on all features, to the benchmarks. */
public final class BoostingFit {
  private BoostingFit() {}

  public static Machine of(Dataset data, int trees, int depth, double rate) {
    return Boosting.fit(data, new Boosting.Shape(1 << depth, depth, 3, 2, rate, trees, 1), 1);
  }
}
