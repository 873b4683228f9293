package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.LogLoss;
import io.cobrastreams.machine.Moments;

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

  /** Suits a shape's limits on small leaves to this loss's hessians. */
  Boosting.Shape suit(Boosting.Shape shape);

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
  }

  /** Log loss on labels of 0 or 1, whose machine gives log-odds. */
  record LogisticLoss(double intercept, double[] labels) implements BoostedLoss {
    /** Rows that are all but certain weigh next to nothing, and must still be told apart. */
    private static final double LEAST_IN_LEAF = 0.1;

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
          shape.leaves(),
          shape.depth(),
          LEAST_IN_LEAF,
          shape.damping(),
          shape.rate(),
          shape.rounds(),
          shape.featureShare());
    }
  }
}
