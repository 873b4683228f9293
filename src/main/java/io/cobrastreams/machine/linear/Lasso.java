package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The lasso, by coordinate descent along a path of penalties.
 *
 * <p>Smile's needs native OpenBLAS, starts afresh for each penalty, and can stop unconverged
 * without a word.
 */
public final class Lasso extends PathLearner {
  private static final int STEPS = 50;
  private static final double STEP = 0.85;
  private static final int PATIENCE = 8;

  public Lasso(boolean bounded) {
    super(bounded, PATIENCE);
  }

  @Override
  double[] penalties(Dataset data) {
    // No column may correlate with the label, as under XOR, and a path never reaches 0.
    double greatest = Math.max(new CoordinateDescent(data).penalty, CoordinateDescent.SETTLED);
    double[] penalties = new double[STEPS];
    Arrays.setAll(penalties, step -> greatest * StrictMath.pow(STEP, step));
    return penalties;
  }

  @Override
  PenaltyPath path(Dataset data) {
    return new CoordinateDescent(data);
  }

  /** Minimizes half the mean squared error plus the penalty times the coefficients' sizes. */
  public static final class CoordinateDescent implements PenaltyPath {
    private static final int MAX_SWEEPS = 2000;
    private static final double SETTLED = 1e-6;

    private final Standardized problem;
    private final double[] coefficients;

    /** Each column's correlation with the residual; updating it spares a pass over the rows. */
    private final double[] slopes;

    /** A column's correlation with every other, worked out when it first enters the model. */
    private final Map<Integer, double[]> correlations = new HashMap<>();

    private double penalty;

    public CoordinateDescent(Dataset data) {
      problem = Standardized.of(data);
      slopes = problem.correlations(problem.labels());
      coefficients = new double[slopes.length];
      penalty = Arrays.stream(slopes).map(Math::abs).max().orElse(0);
    }

    @Override
    public LinearMachine at(double target) {
      // Small steps keep columns from entering that would only have to leave again.
      do {
        penalty = Math.max(target, penalty * STEP);
        int sweeps = 0;
        while (sweep() > SETTLED && sweeps < MAX_SWEEPS) {
          sweeps++;
        }
      } while (penalty > target);
      return problem.machine(coefficients);
    }

    private double sweep() {
      Learner.stopIfCancelled();
      double largestMove = 0;
      for (int j = 0; j < coefficients.length; j++) {
        double free = coefficients[j] + slopes[j];
        double shrunk = Math.abs(free) > penalty ? free - Math.copySign(penalty, free) : 0;
        double move = shrunk - coefficients[j];
        if (move != 0) {
          double[] column =
              correlations.computeIfAbsent(j, c -> problem.correlations(problem.columns()[c]));
          Algebra.addScaled(slopes, 0, slopes.length, -move, column);
          coefficients[j] = shrunk;
          largestMove = Math.max(largestMove, Math.abs(move));
        }
      }
      return largestMove;
    }
  }
}
