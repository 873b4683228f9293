package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.EpsilonGrid;
import io.cobrastreams.consensus.GridScan;
import io.cobrastreams.consensus.RiskGrid;
import io.cobrastreams.consensus.RiskGrid.Variant;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Rule.Target;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.FitReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses epsilon, the quorum and the way to predict, by leaving each retained row out in turn. */
public final class Calibrator {
  private static final List<Variant> PAPER = List.of(new Variant(Target.LABELS_OR_ZERO, 0));
  private static final List<Variant> DEFAULT =
      List.of(
          new Variant(Target.RESIDUALS, 1000),
          new Variant(Target.RESIDUALS, 300),
          new Variant(Target.RESIDUALS, 100),
          new Variant(Target.RESIDUALS, 30),
          new Variant(Target.RESIDUALS, 10),
          new Variant(Target.RESIDUALS, 3),
          new Variant(Target.LABELS, 0));

  /** A large matrix is judged on its first rows, which are a random sample. */
  private static final long MAX_PAIRS = 60_000_000;

  private static final long MAX_PAIRS_FOR_PAPER = 150_000_000;

  /** So many queries are scanned at once, and then added in order, whatever the threads. */
  private static final int BATCH = 32;

  private static final int LEAST_QUERIES = 1500;

  // Neighbors also give the interval and the drift signal, which need some, but only near ones.
  static final double MOST_ISOLATED = 0.02;
  static final double MOST_NEIGHBORS = 1000;
  static final double MOST_NEIGHBOR_SHARE = 0.4;
  static final double ENOUGH_NEIGHBORS = 100;
  static final double ENOUGH_NEIGHBOR_SHARE = 0.1;
  private static final double CLEAR_GAIN = 0.002;

  /** The best of thousands of cells is partly luck, so a gain must exceed two standard errors. */
  static final double STANDARD_ERRORS = 2;

  private final LeaveOneOut retained;
  private final Recurrence recurrence;
  private final SearchSpace space;
  private final boolean paper;
  private final List<Variant> variants;
  private final EpsilonGrid grid;
  private final RiskGrid risks;
  private final RiskGrid recurring;
  private final Cell best;

  private record Cell(int variant, int quorum, int epsilon) {}

  public Calibrator(LeaveOneOut retained, Recurrence recurrence, SearchSpace space) {
    this.retained = retained;
    this.recurrence = recurrence;
    this.space = space;
    paper = space.paper();
    variants = paper ? PAPER : DEFAULT;
    grid = space.epsilons().apply(retained.matrix());
    risks = new RiskGrid(variants, retained.matrix().machines(), grid.size());
    recurring = new RiskGrid(List.of(), retained.matrix().machines(), grid.size());
    measure();
    best = candidates().stream().min(preferences()).orElseThrow();
  }

  public Rule rule() {
    Variant variant = variants.get(best.variant);
    return new Rule(grid.epsilon(best.epsilon), best.quorum, variant.target(), variant.shrinkage());
  }

  public FitReport.Calibration report() {
    return RiskCurves.report(
        rule(),
        grid,
        retained.matrix().machines(),
        (quorum, e) -> risks.risk(best.variant, quorum, e));
  }

  private void measure() {
    double[] labels = retained.labels();
    double[] residuals = Target.RESIDUALS.values(labels, retained.blends());
    GridScan scan = new GridScan(retained.matrix(), grid, labels, residuals);
    long pairs = paper ? MAX_PAIRS_FOR_PAPER : MAX_PAIRS;
    int queries = (int) Math.min(labels.length, Math.max(LEAST_QUERIES, pairs / labels.length));
    List<GridScan> scans = Stream.generate(scan::copy).limit(BATCH).toList();
    for (int first = 0; first < queries; first += BATCH) {
      Learner.stopIfCancelled();
      int end = Math.min(first + BATCH, queries);
      IntStream.range(first, end)
          .parallel()
          .forEach(
              row ->
                  scans
                      .get(row % BATCH)
                      .scan(
                          retained.matrix().row(row),
                          retained.groupStart(row),
                          retained.groupEnd(row)));
      for (int row = first; row < end; row++) {
        risks.add(scans.get(row % BATCH), labels[row], retained.blends()[row]);
      }
    }
    for (double[] outputs : recurrence.outputs()) {
      scan.scan(outputs, 0, 0);
      recurring.add(scan, 0, 0);
    }
  }

  private List<Cell> candidates() {
    int machines = retained.matrix().machines();
    // A fixed quorum can be out of reach when a machine has failed.
    int most = Math.min(space.quorum().orElse(machines), machines);
    int least = space.quorum().isPresent() ? most : 1;
    List<Cell> cells = new ArrayList<>();
    for (int variant = 0; variant < variants.size(); variant++) {
      for (int quorum = most; quorum >= least; quorum--) {
        for (int epsilon = 0; epsilon < grid.size(); epsilon++) {
          cells.add(new Cell(variant, quorum, epsilon));
        }
      }
    }
    return cells;
  }

  /** Orders cells by what matters most first. The paper asks only for the least error. */
  private Comparator<Cell> preferences() {
    Comparator<Cell> byScore = Comparator.comparingDouble(this::score);
    return paper
        ? byScore
        : preferring(this::leavesFewRowsWithoutNeighbors)
            .thenComparing(preferring(this::hasUsefulNeighborhoods))
            .thenComparing(preferring(this::asksAMajorityOrGains))
            .thenComparing(byScore);
  }

  private static Comparator<Cell> preferring(Predicate<Cell> quality) {
    return Comparator.comparing(cell -> !quality.test(cell));
  }

  private boolean leavesFewRowsWithoutNeighbors(Cell cell) {
    return isolatedShare(cell) <= MOST_ISOLATED;
  }

  /** Few neighbors tell the local spread poorly, and very many are not local. */
  private boolean hasUsefulNeighborhoods(Cell cell) {
    double neighbors = risks.meanNeighbors(cell.quorum, cell.epsilon);
    double most = Math.min(MOST_NEIGHBORS, MOST_NEIGHBOR_SHARE * retained.rows());
    double enough = Math.min(ENOUGH_NEIGHBORS, ENOUGH_NEIGHBOR_SHARE * retained.rows());
    return neighbors <= most && (neighbors >= enough || clearlyGains(cell));
  }

  /** A lone machine's agreement says little. */
  private boolean asksAMajorityOrGains(Cell cell) {
    return cell.quorum == retained.matrix().machines() / 2 + 1 || clearlyGains(cell);
  }

  /** Without a clear gain over the blend, noise would choose. */
  private boolean clearlyGains(Cell cell) {
    return score(cell) <= (1 - CLEAR_GAIN) * risks.blendRisk();
  }

  private double isolatedShare(Cell cell) {
    double unseen =
        recurrence.share() == 0
            ? 0
            : recurrence.share() * recurring.isolatedShare(cell.quorum, cell.epsilon);
    return risks.isolatedShare(cell.quorum, cell.epsilon) + unseen;
  }

  private double score(Cell cell) {
    double risk = risks.risk(cell.variant, cell.quorum, cell.epsilon);
    return paper
        ? risk
        : risk + STANDARD_ERRORS * risks.standardError(cell.variant, cell.quorum, cell.epsilon);
  }
}
