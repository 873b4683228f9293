package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.tree.BoostedLoss.LogisticLoss;
import io.cobrastreams.machine.tree.BoostedLoss.SquaredLoss;
import java.util.List;
import java.util.function.Function;

/**
 * Gradient boosting on squared error or log loss, with the size and the number of trees found by
 * validation.
 *
 * <p>Smile's searches sorted columns and cannot stop early, and so takes many times as long as this
 * one, which searches histograms.
 */
public final class Boosting extends BinnedLearner<Boosting.Shape> {
  private static final int TUNING_ROWS = 12_000;
  private static final int MAX_SPLITS = 3;

  /** Trees of up to 32 leaves can be scored by {@link LeafMasks}. */
  private static final Shape LARGE = new Shape(32, 10, 3, 4, 0.05, 480, 0.3);

  private static final Shape SMALL = new Shape(8, 4, 3, 4, 0.08, 640, 0.3);
  private static final Shape STUMPS = new Shape(2, 1, 3, 2, 0.25, 800, 0.5);

  /** Past this many leaves in all, a record's cache misses cost more than shorter steps gain. */
  private static final int MOST_LEAVES = 240 * 32;

  private static final int LONGER = 2;

  /** Trying every feature at each node seldom helps but by luck, so it must gain this much. */
  private static final double CLEAR_GAIN = 0.02;

  /**
   * How trees are grown, and how many.
   *
   * @param leastInLeaf the least sum of hessians in a leaf, which under squared error counts rows
   * @param damping added to that sum, so that small leaves move little
   * @param featureShare the chance that a node tries a feature
   */
  public record Shape(
      int leaves,
      int depth,
      double leastInLeaf,
      double damping,
      double rate,
      int rounds,
      double featureShare) {
    Shape withRounds(int count) {
      return new Shape(leaves, depth, leastInLeaf, damping, rate, count, featureShare);
    }

    /** Goes as far in at most so many rounds, by longer steps. */
    Shape hurriedTo(int most) {
      return rounds <= most
          ? this
          : new Shape(
              leaves, depth, leastInLeaf, damping, rate * rounds / most, most, featureShare);
    }

    Shape withAllFeatures() {
      return new Shape(leaves, depth, leastInLeaf, damping, rate, rounds, 1);
    }
  }

  private record ShapeTrial(Shape shape, int rounds, double error) {
    ShapeTrial orBetter(ShapeTrial other, double gain) {
      return other.error < (1 - gain) * error ? other : this;
    }
  }

  private final Function<double[], BoostedLoss> lossOn;

  /** Boosts on squared error. */
  public Boosting() {
    this(SquaredLoss::on);
  }

  private Boosting(Function<double[], BoostedLoss> lossOn) {
    this.lossOn = lossOn;
  }

  /** Returns the learner for labels of 0 or 1, whose machines give log-odds. */
  public static Boosting ofLogOdds() {
    return new Boosting(LogisticLoss::on);
  }

  /** Returns the learner of medians, which a few large errors do not sway. */
  public static Boosting ofMedians() {
    return new Boosting(BoostedLoss.AbsoluteLoss::on);
  }

  @Override
  Binned<Shape> bin(Dataset data) {
    return new Descent(data, lossOn.apply(data.labels()));
  }

  private static Shape bestShape(Descent descent, List<RowSplit> splits, long seed) {
    ShapeTrial small = trial(descent, splits, SMALL, seed);
    ShapeTrial large = trial(descent, splits, LARGE, seed);
    // Where small trees lose clearly, stumps would lose too.
    ShapeTrial best = small.orBetter(large, 0);
    if (small.error < (1 + CLEAR_GAIN) * large.error) {
      best = best.orBetter(trial(descent, splits, STUMPS, seed), 0);
    }
    best = best.orBetter(trial(descent, splits, best.shape.withAllFeatures(), seed), CLEAR_GAIN);
    double growth = Math.max(1, (double) descent.data.rows() / TUNING_ROWS);
    Shape unhurried =
        best.shape.withRounds(
            Math.min(best.shape.rounds, descent.loss.rounds(best.rounds, growth)));
    Shape hurried =
        unhurried.hurriedTo(
            (descent.loss instanceof BoostedLoss.AbsoluteLoss ? LONGER : 1)
                * MOST_LEAVES
                / descent.loss.suit(best.shape).leaves());
    boolean capped =
        best.rounds * Math.sqrt(growth) > hurried.rounds && best.rounds > best.shape.rounds / 2;
    // A stretch of time is too fickle a judge of so small a gain.
    return capped && !descent.inTime()
        ? longerIfItPays(descent, hurried, best.shape, seed)
        : hurried;
  }

  /** More trees cost every record time, so they must show on all rows that they gain clearly. */
  private static Shape longerIfItPays(Descent descent, Shape hurried, Shape shape, long seed) {
    List<RowSplit> splits = validation(descent.data, MAX_SPLITS, Integer.MAX_VALUE);
    ShapeTrial longer = trial(descent, splits, shape.withRounds(LONGER * shape.rounds), seed);
    return longer.error < (1 - CLEAR_GAIN) * trial(descent, splits, hurried, seed).error
        ? shape.withRounds(longer.rounds)
        : hurried;
  }

  /** Boosts with no tuning. */
  public static Machine fit(Dataset data, Shape shape, long seed) {
    return new Descent(data, SquaredLoss.on(data.labels())).fit(allRows(data), shape, seed);
  }

  /** Does the same for labels of 0 or 1, and gives log-odds. */
  public static Machine fitLogOdds(Dataset data, Shape shape, long seed) {
    return new Descent(data, LogisticLoss.on(data.labels())).fit(allRows(data), shape, seed);
  }

  /** Boosts on all splits in step, until their error has long stopped falling. */
  private static ShapeTrial trial(Descent descent, List<RowSplit> splits, Shape shape, long seed) {
    List<Booster> boosters =
        splits.stream()
            .map(split -> descent.start(split.training(), split.test(), shape, seed))
            .toList();
    double[] gradients = new double[descent.data.rows()];
    double[] hessians = new double[gradients.length];
    int bestRounds = 0;
    double leastError = Double.POSITIVE_INFINITY;
    for (int round = 1; round <= shape.rounds && round <= 30 + bestRounds * 5 / 4; round++) {
      double error = 0;
      for (int s = 0; s < splits.size(); s++) {
        descent.step(boosters.get(s), gradients, hessians);
        error += descent.lossOf(boosters.get(s), splits.get(s).test());
      }
      if (error < leastError) {
        leastError = error;
        bestRounds = round;
      }
    }
    // The final fit has a quarter more rows, or over, and so can use more trees.
    return new ShapeTrial(shape, Math.min(shape.rounds, bestRounds * 5 / 4), leastError);
  }

  /** A loss on some binned rows. */
  private static final class Descent implements Binned<Shape> {
    final Dataset data;
    final Histograms histograms;
    final BoostedLoss loss;

    Descent(Dataset data, BoostedLoss loss) {
      this.data = data;
      this.loss = loss;
      histograms = new Histograms(Bins.of(data), data.rows());
    }

    @Override
    public Shape tune(long seed) {
      return bestShape(this, validation(data, MAX_SPLITS, TUNING_ROWS), seed);
    }

    @Override
    public Machine fit(int[] rows, Shape shape, long seed) {
      Booster booster = start(rows, new int[0], shape, seed);
      double[] gradients = new double[data.rows()];
      double[] hessians = new double[data.rows()];
      for (int round = 0; round < shape.rounds; round++) {
        step(booster, gradients, hessians);
      }
      return new TreeMachine(loss.intercept(), booster.trees(loss.scale()));
    }

    Booster start(int[] training, int[] watched, Shape shape, long seed) {

      return new Booster(histograms, training, watched, loss.suit(shape), seed);
    }

    boolean inTime() {
      return data.folds() instanceof ForwardFolds;
    }

    void step(Booster booster, double[] gradients, double[] hessians) {
      loss.derive(booster.scores, gradients, hessians);
      booster.addTree(gradients, hessians);
    }

    double lossOf(Booster booster, int[] rows) {
      double sum = 0;
      for (int row : rows) {
        sum += loss.of(row, booster.scores[row]);
      }
      return sum;
    }
  }
}
