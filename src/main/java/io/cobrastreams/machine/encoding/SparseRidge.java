package io.cobrastreams.machine.encoding;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;

/** Ridge regression on some sparse rows, by conjugate gradients scaled by the diagonal. */
final class SparseRidge {
  private static final double[] PENALTIES = {30, 10, 3, 1, 0.3, 0.1, 0.02};
  private static final int MAX_STEPS = 60;

  /** A step that gains less than this share of the loss is the last. */
  private static final double SETTLED = 1e-3;

  /** A smaller penalty takes more steps, and must be worth them. */
  private static final double WORTHWHILE = 0.995;

  private final SparseRows matrix;
  private final double[] targets;
  private final int[] rows;
  private final double[] squares;

  /** Weights, and the penalty that gave them. */
  record Solution(double penalty, double[] weights) {}

  SparseRidge(SparseRows matrix, double[] targets, int[] rows) {
    this.matrix = matrix;
    this.targets = targets;
    this.rows = rows;
    squares = matrix.squares(rows);
  }

  /** Lowers the penalty for as long as that helps on other rows. */
  Solution tune(int[] others) {
    Solution best = new Solution(PENALTIES[0], solve(PENALTIES[0], new double[matrix.width]));
    double leastError = error(others, best.weights);
    for (int step = 1; step < PENALTIES.length; step++) {
      double[] weights = solve(PENALTIES[step], best.weights);
      double error = error(others, weights);
      if (!(error < WORTHWHILE * leastError)) {
        break;
      }
      best = new Solution(PENALTIES[step], weights);
      leastError = error;
    }
    return best;
  }

  /** The search stops early, so a start must owe nothing to rows that the result is judged on. */
  double[] solve(double penalty, double[] start) {
    int width = matrix.width;
    double[] weights = start.clone();
    double[] slope = new double[width];
    Algebra.addScaled(slope, 0, width, -penalty, weights);
    double loss = penalty * Algebra.dot(weights, weights);
    for (int row : rows) {
      double miss = targets[row] - matrix.dot(row, weights);
      matrix.addTo(slope, row, miss);
      loss += miss * miss;
    }
    double[] direction = new double[width];
    double[] bent = new double[width];
    double before = Double.POSITIVE_INFINITY;
    for (int step = 0, small = 0; step < MAX_STEPS && small < 2; step++) {
      Learner.stopIfCancelled();
      double steepness = 0;
      for (int j = 0; j < width; j++) {
        bent[j] = slope[j] / (squares[j] + penalty);
        steepness += bent[j] * slope[j];
      }
      if (!(steepness > 0)) {
        break;
      }
      for (int j = 0; j < width; j++) {
        direction[j] = bent[j] + steepness / before * direction[j];
        bent[j] = penalty * direction[j];
      }
      for (int row : rows) {
        matrix.addTo(bent, row, matrix.dot(row, direction));
      }
      double length = steepness / Algebra.dot(direction, bent);
      Algebra.addScaled(weights, 0, width, length, direction);
      Algebra.addScaled(slope, 0, width, -length, bent);
      loss -= length * steepness;
      small = length * steepness < SETTLED * loss || loss <= 0 ? small + 1 : 0;
      before = steepness;
    }
    return weights;
  }

  private double error(int[] others, double[] weights) {
    return Arrays.stream(others)
        .mapToDouble(row -> targets[row] - matrix.dot(row, weights))
        .reduce(0, (sum, miss) -> sum + miss * miss);
  }
}
