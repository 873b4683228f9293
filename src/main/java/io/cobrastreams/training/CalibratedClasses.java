package io.cobrastreams.training;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.classes.ClassBlend;
import io.cobrastreams.consensus.classes.ClassConsensus;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.consensus.classes.Link;
import io.cobrastreams.consensus.classes.Probabilities;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.ClassEstimator;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.training.calibration.ClassCalibrator;
import io.cobrastreams.training.calibration.ClassReplay;
import io.cobrastreams.training.calibration.LeaveOneOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A cut's machines for every indicator, made into an estimator of classes. */
final class CalibratedClasses implements FinishedCut {
  final ClassEstimator estimator;

  /** All rows that were held out, of which a live estimator keeps only the newest. */
  private final Matrix matrix;

  private final double[] weights;
  private final double[][] forecasts;
  private final ClassCalibrator calibrator;

  /**
   * Takes what was fitted for each indicator.
   *
   * @param weights for each class, how many rows of the stream one of its rows stands for
   */
  CalibratedClasses(
      Cut cut,
      List<FittedEnsemble> fitted,
      List<String> machines,
      double[] weights,
      TrainingSettings settings,
      TrainingSet sample) {
    HistorySpec historySpec = sample.historySpec();
    this.weights = weights;
    Indicators indicators = new Indicators(weights.length);
    List<Ensemble> ensembles = fitted.stream().map(FittedEnsemble::ensemble).toList();
    List<Link> links = new ArrayList<>();
    // A live matrix gets rows at their real rates, so with a history the links correct for them.
    double[] shifts =
        historySpec == null
            ? new double[indicators.count()]
            : indicators.shifts(weights, cut.retained().labels());
    matrix = new Matrix(logOdds(fitted, machines, shifts, links), cut.retained().labels());
    forecasts = new double[matrix.rows()][];
    if (historySpec == null) {
      int[] groups = cut.retained().groups();
      ClassBlend pool = ClassBlend.fit(matrix, indicators);
      calibrator = ClassCalibrator.of(matrix, groups, pool, settings.searchSpace());
      ClassConsensus consensus = new ClassConsensus(matrix, pool, calibrator.rule(), weights);
      Arrays.setAll(
          forecasts,
          row -> consensus.leavingOut(row, LeaveOneOut.copies(groups, row)).probabilities());
      double threshold =
          Probabilities.threshold(forecasts, matrix.labels(), weights, settings.coverage);
      estimator = new ClassEstimator(ensembles, List.copyOf(links), consensus, threshold);
    } else {
      int[] order = cut.inOrderOfTime();
      long[] times = Arrays.stream(order).mapToLong(place -> cut.example(place).time()).toArray();
      ClassReplay replay =
          new ClassReplay(
              matrix.pick(order),
              weights,
              row -> !sample.surplus().has(cut.example(order[row]).source()),
              times,
              historySpec,
              settings.searchSpace());
      calibrator = replay.calibrator();
      double[][] inOrder = replay.forecasts();
      IntStream.range(0, order.length).forEach(row -> forecasts[order[row]] = inOrder[row]);
      estimator = ClassEstimator.over(ensembles, List.copyOf(links), replay.newest(), historySpec);
    }
  }

  /** Returns the log loss of the best pool of some machines. */
  static double blendError(
      List<FittedEnsemble> fitted, List<String> machines, Indicators indicators) {
    Cut cut = fitted.get(0).cut();
    Matrix matrix =
        new Matrix(
            logOdds(fitted, machines, new double[indicators.count()], new ArrayList<>()),
            IntStream.range(0, cut.retained().rows())
                .mapToDouble(place -> cut.example(place).label())
                .toArray());
    ClassBlend pool = ClassBlend.fit(matrix, indicators);
    return IntStream.range(0, matrix.rows())
        .mapToDouble(
            row -> Classification.logLoss(pool.of(matrix.row(row))[(int) matrix.labels()[row]]))
        .average()
        .orElseThrow();
  }

  /** Fits a link for each machine of each indicator, and returns their outputs through it. */
  private static double[][] logOdds(
      List<FittedEnsemble> fitted, List<String> machines, double[] shifts, List<Link> links) {
    List<double[]> columns = new ArrayList<>();
    for (int each = 0; each < fitted.size(); each++) {
      FittedEnsemble ensemble = fitted.get(each);
      double[] indicator = ensemble.cut().retained().labels();
      for (int m = 0; m < machines.size(); m++) {
        Learner.stopIfCancelled();
        double[] outputs = ensemble.outputs()[m];
        Link link =
            (Learners.givesLogOdds(machines.get(m))
                    ? Link.none(indicator)
                    : Link.fit(outputs, indicator))
                .shifted(shifts[each]);
        links.add(link);
        columns.add(Arrays.stream(outputs).map(link::of).toArray());
      }
    }
    return columns.toArray(double[][]::new);
  }

  @Override
  public double error() {
    return mean(this::loss);
  }

  @Override
  public FitReport.MachineScore score(int machine, String name) {
    return new FitReport.MachineScore(
        name, mean(place -> loss(machine, place)), estimator.consensus().pool().weights()[machine]);
  }

  @Override
  public double loss(int place) {
    return weighedLoss(forecasts[place], place);
  }

  @Override
  public double loss(int machine, int place) {
    ClassConsensus consensus = estimator.consensus();
    return weighedLoss(
        consensus.atRealRates(
            consensus.pool().indicators().probabilities(machine, matrix.row(place))),
        place);
  }

  @Override
  public double[] forecast(int place) {
    return forecasts[place];
  }

  @Override
  public FitReport.Calibration calibration() {
    return calibrator.report(error());
  }

  private double weighedLoss(double[] probabilities, int place) {
    int truth = (int) matrix.labels()[place];
    return weights[truth] * Classification.logLoss(probabilities[truth]);
  }

  private double mean(IntToDoubleFunction loss) {
    double sum = 0;
    double rows = 0;
    for (int row = 0; row < matrix.rows(); row++) {
      sum += loss.applyAsDouble(row);
      rows += weights[(int) matrix.labels()[row]];
    }
    return sum / rows;
  }
}
