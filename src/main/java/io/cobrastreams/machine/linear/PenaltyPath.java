package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A linear model's fits on one data set as its penalty falls. */
interface PenaltyPath {
  /** Fits with a penalty that is no greater than the last. */
  LinearMachine at(double penalty);

  /** Follows falling penalties until validation has long stopped improving, and fits the best. */
  static Machine tuned(
      Dataset data,
      double[] penalties,
      int patience,
      boolean bounded,
      Function<Dataset, PenaltyPath> start) {
    List<Dataset.Split> splits = data.validation();
    List<PenaltyPath> paths =
        splits.stream().map(split -> begin(split.train(), bounded, start)).toList();
    int best = 0;
    double leastError = Double.POSITIVE_INFINITY;
    for (int step = 0; step < penalties.length && step <= best + patience; step++) {
      Learner.stopIfCancelled();
      double error = 0;
      for (int s = 0; s < splits.size(); s++) {
        error += splits.get(s).test().squaredError(paths.get(s).at(penalties[step]));
      }
      if (error < leastError) {
        leastError = error;
        best = step;
      }
    }
    return begin(data, bounded, start).at(penalties[best]);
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
