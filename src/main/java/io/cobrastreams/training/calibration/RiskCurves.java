package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.model.FitReport;
import java.util.List;
import java.util.stream.IntStream;

/** The risks among which a calibration chose its rule. */
@FunctionalInterface
interface RiskCurves {
  /** Returns the risk at a quorum, and at an epsilon by its place in the grid. */
  double at(int quorum, int epsilon);

  /** Returns a rule, with one curve for each quorum up to the number of machines. */
  static FitReport.Calibration report(Rule rule, EpsilonGrid grid, int machines, RiskCurves risks) {
    return new FitReport.Calibration(
        rule.epsilon(),
        rule.quorum(),
        rule.target().correctsBlend(),
        rule.shrinkage(),
        IntStream.range(0, grid.size()).mapToObj(grid::epsilon).toList(),
        IntStream.rangeClosed(1, machines).mapToObj(quorum -> curve(risks, quorum, grid)).toList());
  }

  private static List<Double> curve(RiskCurves risks, int quorum, EpsilonGrid grid) {
    return IntStream.range(0, grid.size()).mapToObj(e -> risks.at(quorum, e)).toList();
  }
}
