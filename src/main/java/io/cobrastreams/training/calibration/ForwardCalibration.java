package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.GridScan;
import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.RiskGrid;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Rule.Target;
import io.cobrastreams.consensus.Window;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.FitReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Calibrates on rows in the order of time, by replaying what the live matrix would have done: each
 * stretch is predicted from the window of rows whose labels were known when it began. Leaving one
 * row out would let its own future vouch for it.
 */
public final class ForwardCalibration {
  private static final int STRETCHES = 30;
  private static final int QUERIES = 900;
  private static final int LEAST_KNOWN = 20;

  // Errors come in runs, so a stream's risks are far noisier than their rows suggest. They choose
  // epsilon only, and only within a band around the blend's error.
  private static final double SHRINKAGE = 100;
  private static final double LEAST_EPSILON = 1;
  private static final double MOST_EPSILON = 4;

  /** Where the replay shows no gain from the neighbors, only very many of them are heard. */
  private static final double WARY_SHRINKAGE = 1000;

  private final Matrix matrix;
  private final int windowRows;
  private final Blend overall;
  private final List<Stretch> stretches = new ArrayList<>();
  private final EpsilonGrid grid;
  private final RiskGrid risks;
  private final Rule rule;
  private final double[] blends;
  private final Neighborhood[] neighbors;

  /** Some rows, and the window that predicts them; null while too few labels are known. */
  private record Stretch(int from, int to, @Nullable Window window) {}

  /** Takes a matrix in the order of time, its rows' times, and how late labels are known. */
  public ForwardCalibration(
      Matrix matrix, long[] times, long gap, int windowRows, SearchSpace space) {
    this.matrix = matrix;
    this.windowRows = windowRows;
    overall = Blend.fit(matrix);
    int length = (matrix.rows() + STRETCHES - 1) / STRETCHES;
    for (int from = 0, known = 0; from < matrix.rows(); from += length) {
      while (times[known] <= times[from] - gap) {
        known++;
      }
      stretches.add(
          new Stretch(
              from,
              Math.min(from + length, matrix.rows()),
              known < LEAST_KNOWN ? null : windowAt(known)));
    }
    grid = space.epsilons().apply(matrix);
    risks =
        new RiskGrid(
            List.of(new RiskGrid.Variant(Target.RESIDUALS, SHRINKAGE)),
            matrix.machines(),
            grid.size());
    stretches.forEach(this::measure);
    int quorum = Math.min(space.quorum().orElse(matrix.machines() / 2 + 1), matrix.machines());
    int best =
        IntStream.range(0, grid.size())
            .boxed()
            .min(
                Comparator.comparingDouble(this::distanceFromTheBand)
                    .thenComparingDouble(e -> risks.risk(0, quorum, e)))
            .orElseThrow();
    Rule trusting = new Rule(grid.epsilon(best), quorum, Target.RECENT_RESIDUALS, SHRINKAGE);
    blends = overall.ofRows(matrix);
    neighbors = new Neighborhood[matrix.rows()];
    Arrays.fill(neighbors, new Neighborhood(0, 0, 0));
    stretches.forEach(stretch -> replay(stretch, trusting));
    boolean gains =
        LossRatio.of(matrix.losses(predictions(trusting)), matrix.losses(blends)).ratio() < 1;
    rule =
        gains ? trusting : new Rule(trusting.epsilon(), quorum, trusting.target(), WARY_SHRINKAGE);
  }

  public Rule rule() {
    return rule;
  }

  /** Returns the window that the model starts with. */
  public Window newest() {
    return windowAt(matrix.rows());
  }

  /** Returns what the replay predicted for each row. */
  public double[] predictions() {
    return predictions(rule);
  }

  private double[] predictions(Rule by) {
    return IntStream.range(0, blends.length)
        .mapToDouble(row -> by.predict(blends[row], neighbors[row]))
        .toArray();
  }

  private void replay(Stretch stretch, Rule by) {
    Window window = stretch.window;
    if (window != null) {
      NeighborIndex index = window.index();
      for (int row = stretch.from; row < stretch.to; row++) {
        double[] query = matrix.row(row);
        blends[row] = window.blend().of(query);
        neighbors[row] = index.neighbors(query, by.epsilon(), by.quorum());
      }
    }
  }

  /** Returns the chosen parameters, with the replay's risk at every epsilon and quorum. */
  public FitReport.Calibration report() {
    return RiskCurves.report(
        rule, grid, matrix.machines(), (quorum, e) -> risks.risk(0, quorum, e));
  }

  private Window windowAt(int known) {
    return Window.of(
        matrix.slice(Math.max(0, known - windowRows), known),
        Blend.fit(matrix.slice(0, known)),
        false);
  }

  private void measure(Stretch stretch) {
    Learner.stopIfCancelled();
    // Before any label is known, a scan that passes over its one row finds no neighbor.
    Window window =
        stretch.window == null ? Window.of(matrix.slice(0, 1), overall, false) : stretch.window;
    GridScan scan = new GridScan(window.matrix(), grid, window.matrix().labels(), window.values());
    Blend blend = stretch.window == null ? overall : window.blend();
    int stride = 1 + matrix.rows() / QUERIES;
    for (int row = stretch.from; row < stretch.to; row += stride) {
      double[] query = matrix.row(row);
      scan.scan(query, 0, stretch.window == null ? 1 : 0);
      risks.add(scan, matrix.labels()[row], blend.of(query));
    }
  }

  private double distanceFromTheBand(int epsilon) {
    double error = Math.sqrt(risks.blendRisk());
    double value = grid.epsilon(epsilon);
    return Math.max(0, Math.max(LEAST_EPSILON * error - value, value - MOST_EPSILON * error));
  }
}
