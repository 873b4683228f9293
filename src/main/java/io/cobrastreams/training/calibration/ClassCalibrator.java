package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.GridScan;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Rule.Target;
import io.cobrastreams.consensus.classes.ClassBlend;
import io.cobrastreams.consensus.classes.Residuals;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.FitReport;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses epsilon, the quorum and λ for classes, by leaving each row out in turn. A step's effect
 * on the log loss is taken to second order, which spares a logarithm for every row and cell.
 */
public final class ClassCalibrator {
  private static final double[] SHRINKAGES = {1000, 100, 30, 10, 3};
  private static final long MAX_PAIRS = 30_000_000;
  private static final int LEAST_QUERIES = 500;

  private final double[] shrinkages;
  private final EpsilonGrid grid;
  private final int machines;
  private final int rows;
  private final int indicators;
  private final int queries;

  // Sums over the queries, by quorum and epsilon; the first two by λ before that.
  private final double[][] changes;
  private final double[][] squaredChanges;
  private final double[] neighbors;
  private final double[] isolated;

  private final Choice best;

  private record Choice(int shrinkage, int quorum, int epsilon) {}

  /** Calibrates on rows in random order, whose copies are adjacent and have one group. */
  public static ClassCalibrator of(
      Matrix matrix, int[] groups, ClassBlend pool, SearchSpace space) {
    return new ClassCalibrator(matrix, groups, pool, space, SHRINKAGES);
  }

  ClassCalibrator(
      Matrix matrix, int[] groups, ClassBlend pool, SearchSpace space, double... shrinkages) {
    this.shrinkages = shrinkages;
    grid = space.epsilons().apply(matrix);
    machines = pool.weights().length;
    rows = matrix.rows();
    List<Residuals> residuals = Residuals.of(matrix, pool);
    indicators = residuals.size();
    queries = (int) Math.min(rows, Math.max(LEAST_QUERIES, MAX_PAIRS / rows / indicators));
    neighbors = new double[machines * grid.size()];
    isolated = new double[neighbors.length];
    changes = new double[shrinkages.length][neighbors.length];
    squaredChanges = new double[shrinkages.length][neighbors.length];
    for (Residuals indicator : residuals) {
      // A miss among many classes shows in two indicators.
      measure(indicator, groups, indicators == 1 ? 1 : 0.5);
    }
    int quorum = Math.min(space.quorum().orElse(machines / 2 + 1), machines);
    best =
        IntStream.range(0, shrinkages.length * grid.size())
            .mapToObj(at -> new Choice(at / grid.size(), quorum, at % grid.size()))
            .min(
                Comparator.comparing(this::leavesManyRowsAlone)
                    .thenComparingDouble(this::distanceFromUsefulNeighborhoods)
                    .thenComparingDouble(this::score))
            .orElseThrow();
  }

  public Rule rule() {
    return new Rule(
        grid.epsilon(best.epsilon), best.quorum, Target.RESIDUALS, shrinkages[best.shrinkage]);
  }

  /** Returns the chosen parameters and the risks, given the log loss under that choice. */
  public FitReport.Calibration report(double loss) {
    double[] change = changes[best.shrinkage];
    double poolLoss = loss - change[cell(best.quorum, best.epsilon)] / queries;
    return RiskCurves.report(
        rule(),
        grid,
        machines,
        (quorum, e) -> Math.max(0, poolLoss + change[cell(quorum, e)] / queries));
  }

  private void measure(Residuals indicator, int[] groups, double share) {
    Matrix matrix = indicator.matrix();
    GridScan scan = new GridScan(matrix, grid, indicator.variances(), indicator.misses());
    for (int row = 0; row < queries; row++) {
      Learner.stopIfCancelled();
      scan.scan(
          matrix.row(row), LeaveOneOut.groupStart(groups, row), LeaveOneOut.groupEnd(groups, row));
      for (int quorum = 1; quorum <= machines; quorum++) {
        add(scan, quorum, indicator, row, share);
      }
    }
  }

  private void add(GridScan scan, int quorum, Residuals indicator, int row, double share) {
    double miss = indicator.misses()[row];
    double variance = indicator.variances()[row];
    // A prediction tells of the neighbors of one class, so each row counts for one indicator.
    boolean counts = indicators == 1 || indicator.matrix().labels()[row] == 1;
    for (int e = 0; e < grid.size(); e++) {
      int cell = cell(quorum, e);
      if (counts) {
        neighbors[cell] += scan.count(quorum, e);
        isolated[cell] += scan.count(quorum, e) == 0 ? 1 : 0;
      }
      double missSum = scan.sum(Target.RESIDUALS, quorum, e);
      double varianceSum = scan.sum(Target.LABELS, quorum, e);
      for (int s = 0; s < shrinkages.length; s++) {
        double step = Residuals.step(missSum, varianceSum, shrinkages[s]);
        double change = share * step * (variance * step / 2 - miss);
        changes[s][cell] += change;
        squaredChanges[s][cell] += change * change / share;
      }
    }
  }

  private boolean leavesManyRowsAlone(Choice choice) {
    return isolated[cell(choice.quorum, choice.epsilon)] > Calibrator.MOST_ISOLATED * queries;
  }

  /** Few neighbors are welcome only where they clearly gain, and very many are not local. */
  private double distanceFromUsefulNeighborhoods(Choice choice) {
    double mean = neighbors[cell(choice.quorum, choice.epsilon)] / queries;
    double most = Math.min(Calibrator.MOST_NEIGHBORS, Calibrator.MOST_NEIGHBOR_SHARE * rows);
    double enough =
        Math.min(Calibrator.ENOUGH_NEIGHBORS, Calibrator.ENOUGH_NEIGHBOR_SHARE * rows / indicators);
    return Math.max(0, Math.max(mean - most, score(choice) < 0 ? 0 : enough - mean));
  }

  private double score(Choice choice) {
    int cell = cell(choice.quorum, choice.epsilon);
    return changes[choice.shrinkage][cell]
        + Calibrator.STANDARD_ERRORS * Math.sqrt(squaredChanges[choice.shrinkage][cell]);
  }

  private int cell(int quorum, int epsilon) {
    return (quorum - 1) * grid.size() + epsilon;
  }
}
