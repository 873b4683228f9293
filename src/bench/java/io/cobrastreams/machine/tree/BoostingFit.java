package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;

/** Opens our boosting, untuned and on all features, to the benchmarks. */
public final class BoostingFit {
  private BoostingFit() {}

  public static Machine of(Dataset data, int trees, int depth, double rate) {
    return Boosting.fit(data, new Boosting.Shape(depth, rate, trees, 1), 1);
  }
}
