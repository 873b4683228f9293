package io.cobrastreams.machine.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.testing.Synthetic;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import smile.base.cart.Loss;
import smile.regression.DataFrameRegression;
import smile.regression.GradientTreeBoost;
import smile.regression.RandomForest;
import smile.regression.RegressionTree;

/** Flat trees against Smile's own predictions. */
class FlatTreesTest {
  @Property(tries = 20, seed = "1")
  void aTreePredictsAsSmileDoes(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 60) int leaves) {
    SmileData smile = new SmileData(Synthetic.curved(200, 4, seed).dataset());
    RegressionTree tree = RegressionTree.fit(SmileData.formula(), smile.frame(), 20, leaves, 2);

    assertSame(smile, smile.export(0, 1, tree), tree, seed);
  }

  @Property(tries = 20, seed = "2")
  void aForestPredictsAsSmileDoes(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 25) int size) {
    SmileData smile = new SmileData(Synthetic.curved(200, 4, seed).dataset());
    RandomForest forest = Forest.grow(smile, 4, new Forest.Growth(0.5, 2), size, seed);

    assertSame(smile, smile.export(0, 1.0 / size, forest.trees()), forest, seed);
  }

  @Property(tries = 10, seed = "3")
  void boostingPredictsAsSmileDoes(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int size) {
    SmileData smile = new SmileData(Synthetic.curved(200, 4, seed).dataset());
    GradientTreeBoost boosted =
        GradientTreeBoost.fit(
            SmileData.formula(), smile.frame(), Loss.ls(), size, 6, 12, 3, 0.1, 1);

    // Smile's intercept is the mean label, which is 0 in its units.
    assertSame(smile, smile.export(0, 0.1, boosted.trees()), boosted, seed);
  }

  private static void assertSame(
      SmileData smile, TreeMachine flat, DataFrameRegression original, long seed) {
    Synthetic queries = Synthetic.curved(300, 4, seed + 1);
    Trees trees = flat.trees();
    // Put queries exactly on thresholds, and just above them.
    for (int node = 0; node < Math.min(trees.columns().length, 200); node++) {
      if (trees.columns()[node] != Trees.LEAF) {
        double threshold = trees.numbers()[node];
        queries.x()[node][trees.columns()[node]] =
            node % 2 == 0 ? threshold : Math.nextUp(threshold);
      }
    }
    Dataset data = queries.dataset();
    double[] expected =
        Arrays.stream(original.predict(smile.frame(data)))
            .map(output -> smile.label.mean() + output * smile.label.deviation())
            .toArray();

    assertThat(data.outputs(flat)).containsExactly(expected, within(1e-12));
  }
}
