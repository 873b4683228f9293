package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Machine;

/** The intercept plus the sum of some trees: a single tree, a forest or a boosted ensemble. */
public final class TreeMachine implements Machine {

  private final double intercept;
  private final Trees trees;
  private final Machine sum;

  /** Lays the trees out for scoring. */
  public TreeMachine(double intercept, Trees trees) {
    this.intercept = intercept;
    this.trees = trees;
    sum = LeafMasks.ifSuited(trees).orElseGet(() -> new TreeWalk(trees));
  }

  /** Returns the constant that the trees add to. */
  public double intercept() {
    return intercept;
  }

  /** Returns the trees as they were given. */
  public Trees trees() {
    return trees;
  }

  @Override
  public double predict(double[] features) {
    return intercept + sum.predict(features);
  }
}
