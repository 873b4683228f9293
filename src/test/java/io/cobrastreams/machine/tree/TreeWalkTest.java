package io.cobrastreams.machine.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.machine.Machine;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class TreeWalkTest {
  private static final int[] THRESHOLDS = {1, 10, 255, 256, 5000};

  @Property(tries = 300, seed = "1")
  void aWalkFollowsTheBranches(
      @ForAll @IntRange(max = 100) int count,
      @ForAll @IntRange(min = 1, max = 18) int columns,
      @ForAll @IntRange(max = 9) int depth,
      @ForAll long seed) {

    Random random = new Random(seed);
    int thresholds = THRESHOLDS[random.nextInt(THRESHOLDS.length)];
    Trees.Builder builder = new Trees.Builder();
    for (int tree = 0; tree < count; tree++) {
      grow(builder, depth, columns, thresholds, random);
    }
    Trees trees = builder.build();
    Machine walk = new TreeWalk(trees);

    for (int query = 0; query < 20; query++) {
      // On a threshold, between two, or beyond them all.
      double[] features =
          random.ints(columns, -1, 3 * thresholds).mapToDouble(half -> half / 2.0).toArray();

      assertThat(walk.predict(features)).isCloseTo(plainSum(trees, features), within(1e-12));
    }
  }

  @Property(tries = 200, seed = "1")
  void leafMasksHaveTheBitsOfAWalk(
      @ForAll @IntRange(min = 1, max = 70) int count,
      @ForAll @IntRange(min = 1, max = 9) int columns,
      @ForAll @IntRange(max = 5) int depth,
      @ForAll long seed) {
    Random random = new Random(seed);
    Trees.Builder builder = new Trees.Builder();
    for (int tree = 0; tree < count; tree++) {
      grow(builder, depth, columns, 10, random);
    }
    Trees trees = builder.build();
    Machine walk = new TreeWalk(trees);
    Machine masks = new LeafMasks(trees, new Thresholds(trees));

    for (int query = 0; query < 20; query++) {
      double[] features = random.ints(columns, -1, 22).mapToDouble(half -> half / 2.0).toArray();

      assertThat(masks.predict(features)).isEqualTo(walk.predict(features));
    }
  }

  private static void grow(
      Trees.Builder trees, int depth, int columns, int thresholds, Random random) {
    if (depth == 0 || random.nextInt(8) == 0) {
      trees.leaf(random.nextGaussian());
    } else {
      trees.split(random.nextInt(columns), random.nextInt(thresholds));
      grow(trees, depth - 1, columns, thresholds, random);
      grow(trees, depth - 1, columns, thresholds, random);
    }
  }

  private static double plainSum(Trees trees, double[] features) {
    double sum = 0;
    for (int root = 0; root < trees.columns().length; root = end(trees, root)) {
      int node = root;
      while (trees.columns()[node] != Trees.LEAF) {
        node =
            features[trees.columns()[node]] <= trees.numbers()[node]
                ? node + 1
                : end(trees, node + 1);
      }
      sum += trees.numbers()[node];
    }
    return sum;
  }

  private static int end(Trees trees, int node) {
    return trees.columns()[node] == Trees.LEAF ? node + 1 : end(trees, end(trees, node + 1));
  }
}
