package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.LogLoss;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Projection;
import java.util.Arrays;

/** Logistic regression with a ridge penalty, for a label of 0 or 1. Its machine gives log-odds. */
public final class Logistic extends PathLearner {
  /** Precisions of the prior on each standardized coefficient, so they suit any number of rows. */
  private static final double[] PENALTIES = {3000, 300, 100, 30, 10, 3, 1, 0.1, 0.01};

  private static final int PATIENCE = 2;

  public Logistic() {
    super(true, PATIENCE);
  }

  @Override
  double[] penalties(Dataset data) {
    return PENALTIES;
  }

  @Override
  PenaltyPath path(Dataset data) {
    return new LogisticPath(data);
  }

  @Override
  double loss(Dataset test, Machine machine) {
    double[] logOdds = test.outputs(machine);
    double sum = 0;
    for (int row = 0; row < logOdds.length; row++) {
      sum += LogLoss.of(logOdds[row], test.labels()[row]);
    }
    return sum;
  }

  /** Each fit starts where the last ended. The intercept is the last parameter. */
  private static final class LogisticPath implements PenaltyPath {
    private final Projection projection;
    private final double[][] columns;
    private final double[] labels;
    private final double prior;
    private double[] parameters;

    LogisticPath(Dataset data) {
      projection = data.standardizing();
      columns = projection.apply(data);
      labels = data.labels();
      prior = LogLoss.priorLogOdds(labels);
      parameters = new double[columns.length + 1];
    }

    @Override
    public LinearMachine at(double penalty) {
      parameters = QuasiNewton.minimize((at, gradient) -> loss(at, penalty, gradient), parameters);
      double[] scales = new double[columns.length];
      Arrays.setAll(scales, j -> parameters[j] * projection.scales()[j]);
      return new LinearMachine(
          prior + parameters[columns.length],
          new Projection(projection.columns(), projection.centers(), scales));
    }

    private double loss(double[] at, double penalty, double[] gradient) {
      int width = columns.length;
      double[] misses = new double[labels.length];
      Arrays.fill(misses, prior + at[width]);
      Algebra.addRows(misses, 0, misses.length, at, columns, 0, width);
      double loss = 0;
      gradient[width] = 0;
      for (int row = 0; row < misses.length; row++) {
        loss += LogLoss.of(misses[row], labels[row]);
        misses[row] = LogLoss.probability(misses[row]) - labels[row];
        gradient[width] += misses[row];
      }
      for (int j = 0; j < width; j++) {
        loss += penalty * at[j] * at[j] / 2;
        gradient[j] = Algebra.dot(columns[j], misses) + penalty * at[j];
      }
      return loss;
    }
  }
}
