package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.LogLoss;
import io.cobrastreams.machine.Moments;
import java.util.Arrays;

/**
 * What boosting minimizes on some labels. A machine's output is the intercept plus the scale times
 * the trees' score.
 */
sealed interface BoostedLoss {
  double intercept();

  double scale();

  double of(int row, double score);

  /** Writes each row's first and second derivative, by one factor that keeps the second up to 1. */
  void derive(double[] scores, double[] gradients, double[] hessians);

  /** Suits a shape, which is given for squared error, to this loss. */
  Boosting.Shape suit(Boosting.Shape shape);

  /** Returns the rounds for all rows, if these were best for one part in {@code growth} of them. */
  int rounds(int tuned, double growth);

  /** Squared error on standardized labels. */
  record SquaredLoss(double intercept, double scale, double[] labels) implements BoostedLoss {
    static SquaredLoss on(double[] labels) {
      Moments moments = Moments.of(labels);
      return new SquaredLoss(moments.mean(), moments.deviation(), moments.standardize(labels));
    }

    @Override
    public double of(int row, double score) {
      return (score - labels[row]) * (score - labels[row]);
    }

    @Override
    public void derive(double[] scores, double[] gradients, double[] hessians) {
      for (int row = 0; row < gradients.length; row++) {
        gradients[row] = scores[row] - labels[row];
        hessians[row] = 1;
      }
    }

    @Override
    public Boosting.Shape suit(Boosting.Shape shape) {
      return shape;
    }

    @Override
    public int rounds(int tuned, double growth) {
      return tuned;
    }
  }

  /**
   * Absolute error, rounded off near 0, whose machine gives medians. Each step is one of
   * iteratively reweighted least squares. Labels are in units of their mean distance from their
   * median.
   */
  record AbsoluteLoss(double intercept, double scale, double[] labels) implements BoostedLoss {
    private static final double ROUNDING = 0.15;

    /** A median needs more rows than a mean. */
    private static final int LARGER_LEAVES = 4;

    static AbsoluteLoss on(double[] labels) {
      double median = Arrays.stream(labels).sorted().toArray()[labels.length / 2];
      double distance =
          Arrays.stream(labels).map(label -> Math.abs(label - median)).reduce(0, Double::sum)
              / labels.length;
      return new AbsoluteLoss(
          median,
          distance,
          Arrays.stream(labels)
              .map(label -> distance == 0 ? 0 : (label - median) / distance)
              .toArray());
    }

    @Override
    public double of(int row, double score) {
      return Math.abs(score - labels[row]);
    }

    @Override
    public void derive(double[] scores, double[] gradients, double[] hessians) {
      for (int row = 0; row < gradients.length; row++) {
        double miss = scores[row] - labels[row];
        hessians[row] = ROUNDING / Math.sqrt(miss * miss + ROUNDING * ROUNDING);
        gradients[row] = miss * hessians[row];
      }
    }

    /** Reweighting takes shorter steps than Newton's method would. */
    @Override
    public Boosting.Shape suit(Boosting.Shape shape) {
      return new Boosting.Shape(
          shape.leaves(),
          shape.depth(),
          LARGER_LEAVES * shape.leastInLeaf(),
          LARGER_LEAVES * shape.damping(),
          2 * shape.rate(),
          shape.rounds(),
          shape.featureShare());
    }

    @Override
    public int rounds(int tuned, double growth) {
      return (int) (tuned * growth);
    }
  }

  /** Log loss on labels of 0 or 1, whose machine gives log-odds. */
  record LogisticLoss(double intercept, double[] labels) implements BoostedLoss {
    /** Rows that are all but certain weigh next to nothing, and must still be told apart. */
    private static final double LEAST_IN_LEAF = 0.1;

    // A 0 or 1 says less than a number, so trees are smaller and less is left to chance.
    private static final int MOST_LEAVES = 16;
    private static final int DEEPEST = 6;
    private static final double LEAST_FEATURE_SHARE = 0.6;

    static LogisticLoss on(double[] labels) {
      return new LogisticLoss(LogLoss.priorLogOdds(labels), labels);
    }

    @Override
    public double scale() {
      return 1;
    }

    @Override
    public double of(int row, double score) {
      return LogLoss.of(intercept + score, labels[row]);
    }

    @Override
    public void derive(double[] scores, double[] gradients, double[] hessians) {
      for (int row = 0; row < gradients.length; row++) {
        double probability = LogLoss.probability(intercept + scores[row]);
        gradients[row] = 4 * (probability - labels[row]);
        hessians[row] = 4 * probability * (1 - probability);
      }
    }

    @Override
    public Boosting.Shape suit(Boosting.Shape shape) {
      return new Boosting.Shape(
          Math.min(MOST_LEAVES, shape.leaves()),
          Math.min(DEEPEST, shape.depth()),
          LEAST_IN_LEAF,
          shape.damping(),
          shape.rate(),
          shape.rounds(),
          Math.max(LEAST_FEATURE_SHARE, shape.featureShare()));
    }

    @Override
    public int rounds(int tuned, double growth) {
      return (int) (tuned * Math.sqrt(growth));
    }
  }
}
