package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.function.UnaryOperator;

/** A linear learner that follows falling penalties until validation has long stopped improving. */
abstract class PathLearner implements Learner {
  private final boolean bounded;
  private final int patience;

  /**
   * Sets how the path is followed.
   *
   * @param bounded whether machines are {@link LinearMachine#boundedBy bounded}, as all are but the
   *     paper's
   * @param patience how many penalties are tried past the best
   */
  PathLearner(boolean bounded, int patience) {
    this.bounded = bounded;
    this.patience = patience;
  }

  /** Returns the penalties to try, falling. */
  abstract double[] penalties(Dataset data);

  abstract PenaltyPath path(Dataset data);

  /** Returns a machine's total loss on some rows. */
  double loss(Dataset test, Machine machine) {
    return test.squaredError(machine);
  }

  @Override
  public final Machine fit(Dataset data, long seed) {
    return tuned(data).fit(data, seed);
  }

  @Override
  public final CrossFit crossFit(Dataset data, long seed) {
    return CrossFit.apart(bounded && mayTuneOnce(data) ? tuned(data) : this, data, seed);
  }

  /**
   * Tells whether one choice of the penalty can serve all folds without flattering them. It cannot
   * on few rows, nor in time, where it would be the choice that suits the drift.
   */
  private static boolean mayTuneOnce(Dataset data) {
    return data.groupCount() >= Math.max(300, 5 * data.width())
        && !(data.folds() instanceof ForwardFolds);
  }

  /** Returns what fits with the penalty that is best for these rows. */
  private Learner tuned(Dataset data) {
    double[] penalties = penalties(data);
    List<Dataset.Split> splits = data.validation();
    List<PenaltyPath> paths = splits.stream().map(split -> begin(split.train())).toList();
    int best = 0;
    double leastError = Double.POSITIVE_INFINITY;
    for (int step = 0; step < penalties.length && step <= best + patience; step++) {
      Learner.stopIfCancelled();
      double error = 0;
      for (int s = 0; s < splits.size(); s++) {
        error += loss(splits.get(s).test(), paths.get(s).at(penalties[step]));
      }
      if (error < leastError) {
        leastError = error;
        best = step;
      }
    }
    double penalty = penalties[best];
    return (rows, seed) -> begin(rows).at(penalty);
  }

  private PenaltyPath begin(Dataset data) {
    PenaltyPath path = path(data);
    if (!bounded) {
      return path;
    }
    UnaryOperator<LinearMachine> bounds = LinearMachine.boundedBy(data);
    return penalty -> bounds.apply(path.at(penalty));
  }
}
