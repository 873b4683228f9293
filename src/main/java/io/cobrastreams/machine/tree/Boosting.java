package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.Comparator;
import java.util.List;

/**
 * Gradient boosting on squared error, with the depth and the number of trees found by validation.
 *
 * <p>Smile's searches sorted columns and cannot stop early. Tuning it within every fold takes many
 * times as long as this one, which searches histograms.
 */
public final class Boosting implements Learner {
  private static final int TUNING_ROWS = 12_000;
  private static final int MAX_SPLITS = 2;

  /** Each may take about 2,000 steps to score a record. */
  private static final List<Shape> SHAPES =
      List.of(
          new Shape(1, 0.25, 800, 0.5), new Shape(3, 0.08, 560, 0.5), new Shape(6, 0.05, 320, 0.5));

  public record Shape(int depth, double rate, int rounds, double featureShare) {
    Shape withRounds(int count) {
      return new Shape(depth, rate, count, featureShare);
    }

    Shape withAllFeatures() {
      return new Shape(depth, rate, rounds, 1);
    }
  }

  private record Attempt(Shape shape, int rounds, double error) {}

  @Override
  public Machine fit(Dataset data, long seed) {
    List<Dataset.Split> splits =
        data.sample(TUNING_ROWS).validation().stream().limit(MAX_SPLITS).toList();
    Attempt best =
        SHAPES.stream()
            .map(shape -> attempt(splits, shape, seed))
            .min(Comparator.comparingDouble(Attempt::error))
            .orElseThrow();
    Attempt greedy = attempt(splits, best.shape.withAllFeatures(), seed);
    Attempt chosen = greedy.error < best.error ? greedy : best;
    return fit(data, chosen.shape.withRounds(chosen.rounds), seed);
  }

  public static Machine fit(Dataset data, Shape shape, long seed) {
    Booster booster = new Booster(data, shape, seed);
    for (int round = 0; round < shape.rounds; round++) {
      booster.addTree();
    }
    return booster.machine();
  }

  /** Boosts on all splits in step, until their error has long stopped falling. */
  private static Attempt attempt(List<Dataset.Split> splits, Shape shape, long seed) {
    List<Booster> boosters = splits.stream().map(s -> new Booster(s.train(), shape, seed)).toList();
    for (int s = 0; s < splits.size(); s++) {
      boosters.get(s).watch(splits.get(s).test());
    }
    int bestRounds = 0;
    double leastError = Double.POSITIVE_INFINITY;
    for (int round = 1; round <= shape.rounds && round <= 30 + bestRounds * 5 / 4; round++) {
      double error = 0;
      for (Booster booster : boosters) {
        booster.addTree();
        error += booster.watchedError();
      }
      if (error < leastError) {
        leastError = error;
        bestRounds = round;
      }
    }
    // The final fit has a quarter more rows, or over, and so can use more trees.
    int rounds = Math.min(shape.rounds, bestRounds * 5 / 4);
    return new Attempt(shape, rounds, leastError);
  }
}
