package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import java.util.Arrays;
import smile.base.cart.Loss;
import smile.data.Tuple;
import smile.regression.GradientTreeBoost;

/** Smile's gradient boosting, which the product does not use, as a baseline. */
public final class SmileBoosting {
  private static final int LEAST_IN_LEAF = 3;
  private static final double ROW_SHARE = 0.7;

  final GradientTreeBoost original;
  private final SmileData smile;
  private final double rate;

  /** Fits trees that have as many leaves as their depth allows. */
  public SmileBoosting(Dataset data, int trees, int depth, double rate) {
    this.rate = rate;
    smile = new SmileData(data);
    original =
        GradientTreeBoost.fit(
            SmileData.formula(),
            smile.frame(),
            Loss.ls(),
            trees,
            depth + 1, // Smile counts the leaves' level
            1 << depth,
            LEAST_IN_LEAF,
            rate,
            ROW_SHARE);
  }

  /** Returns the same trees in our flat form. */
  public Machine flat() {
    // The intercept has no getter: it is what the trees leave of any prediction.
    Tuple any = smile.frame().get(0);
    double trees = Arrays.stream(original.trees()).mapToDouble(tree -> tree.predict(any)).sum();
    return smile.export(original.predict(any) - rate * trees, rate, original.trees());
  }
}
