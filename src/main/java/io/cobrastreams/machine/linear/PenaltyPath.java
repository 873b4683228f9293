package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;

/** A linear model's fits on one data set as its penalty falls. */
interface PenaltyPath {
  /** Fits with a penalty that is no greater than the last. */
  LinearMachine at(double penalty);

  /**
   * Tells whether one choice of the penalty can serve all folds without flattering them. It cannot
   * on few rows, nor in time, where it would be the choice that suits the drift.
   */
  static boolean mayTuneOnce(Dataset data) {
    return data.groupCount() >= Math.max(300, 5 * data.width())
        && !(data.folds() instanceof ForwardFolds);
  }

  /**
   * Follows falling penalties until validation has long stopped improving, and returns what fits
   * with the best.
   */
  static Learner tuned(
      Dataset data,
      double[] penalties,
      int patience,
      boolean bounded,
      Function<Dataset, PenaltyPath> start) {
    return tuned(data, penalties, patience, bounded, start, Dataset::squaredError);
  }

  /** Does the same under another loss. */
  static Learner tuned(
      Dataset data,
      double[] penalties,
      int patience,
      boolean bounded,
      Function<Dataset, PenaltyPath> start,
      ToDoubleBiFunction<Dataset, Machine> loss) {
    List<Dataset.Split> splits = data.validation();
    List<PenaltyPath> paths =
        splits.stream().map(split -> begin(split.train(), bounded, start)).toList();
    int best = 0;
    double leastError = Double.POSITIVE_INFINITY;
    for (int step = 0; step < penalties.length && step <= best + patience; step++) {
      Learner.stopIfCancelled();
      double error = 0;
      for (int s = 0; s < splits.size(); s++) {
        error += loss.applyAsDouble(splits.get(s).test(), paths.get(s).at(penalties[step]));
      }
      if (error < leastError) {
        leastError = error;
        best = step;
      }
    }
    double penalty = penalties[best];
    return (rows, seed) -> begin(rows, bounded, start).at(penalty);
  }

  private static PenaltyPath begin(
      Dataset data, boolean bounded, Function<Dataset, PenaltyPath> start) {
    PenaltyPath path = start.apply(data);
    if (!bounded) {
      return path;
    }
    UnaryOperator<LinearMachine> bounds = LinearMachine.boundedBy(data);
    return penalty -> bounds.apply(path.at(penalty));
  }
}
