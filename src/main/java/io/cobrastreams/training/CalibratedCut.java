package io.cobrastreams.training;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Conformal;
import io.cobrastreams.consensus.Interval;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.Repeats;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Window;
import io.cobrastreams.model.Bounds;
import io.cobrastreams.model.Ensemble;
import io.cobrastreams.model.ErrorScale;
import io.cobrastreams.model.Estimator;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.training.calibration.Calibrator;
import io.cobrastreams.training.calibration.ForwardCalibration;
import io.cobrastreams.training.calibration.LeaveOneOut;
import io.cobrastreams.training.calibration.Recurrence;
import io.cobrastreams.training.calibration.RepeatCalibrator;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cut's machines and matrix, made into an estimator.
 *
 * @param matrix all rows that were held out, in the user's units, of which a live estimator keeps
 *     only the newest
 * @param predictions COBRA's for each of those rows, made without its label
 * @param reach how far each label lies toward the end of its interval, which is 1; none under time
 */
record CalibratedCut(
    Estimator estimator,
    Matrix matrix,
    Blend blend,
    double[] predictions,
    double[] reach,
    FitReport.Calibration calibration)
    implements FinishedCut {

  static CalibratedCut of(
      FittedEnsemble fitted,
      ErrorScale scale,
      Bounds bounds,
      TrainingSettings settings,
      @Nullable HistorySpec historySpec) {
    Cut cut = fitted.cut();
    double[][] outputs = fitted.outputs();
    return historySpec != null && settings.preset != TrainingSettings.Preset.PAPER
        ? forward(fitted, scale, bounds, settings, historySpec)
        : leavingOneOut(cut, fitted.ensemble(), outputs, settings);
  }

  /** Returns the mean squared error of the best blend of some machines. */
  static double blendError(Matrix matrix) {
    return errorOf(Blend.fit(matrix).ofRows(matrix), matrix);
  }

  private static CalibratedCut leavingOneOut(
      Cut cut, Ensemble ensemble, double[][] outputs, TrainingSettings settings) {
    LeaveOneOut rows = LeaveOneOut.of(outputs, cut.retained());
    Recurrence recurrence =
        cut.crossFitted()
            ? Recurrence.of(cut.retainedAsServed(), ensemble.machines())
            : Recurrence.NONE;
    Calibrator calibrator = new Calibrator(rows, recurrence, settings.searchSpace());
    Rule rule = calibrator.rule();
    boolean paper = settings.preset == TrainingSettings.Preset.PAPER;
    boolean floored = !paper && isNonNegative(cut);
    double[] predictions =
        Arrays.stream(rows.predictions(rule))
            .map(value -> floored ? Math.max(0, value) : value)
            .toArray();
    double[] errors = rows.errors(predictions);
    Neighborhood[] neighbors = rows.neighborhoods(rule, errors);
    Interval even = new Conformal(errors, neighbors, settings.coverage).narrowest();
    Interval interval =
        paper
            ? even
            : even.suiting(rows.labels(), predictions, neighbors, settings.coverage, floored);
    double[] reach = new double[errors.length];
    Arrays.setAll(reach, r -> reach(interval, rows.labels()[r], predictions[r], neighbors[r]));
    // Whoever fixes epsilon or the cut asks for that rule and no other.
    Repeats repeats =
        cut.crossFitted() && settings.epsilon.isEmpty()
            ? RepeatCalibrator.calibrate(cut.retainedByIdentity(), predictions)
            : Repeats.NONE;
    Estimator estimator =
        new Estimator(ensemble, rows.matrix(), errors, rows.blend(), rule, interval, repeats);
    return new CalibratedCut(
        estimator, rows.matrix(), rows.blend(), predictions, reach, calibrator.report());
  }

  private static boolean isNonNegative(Cut cut) {
    return Arrays.stream(cut.all().labels()).allMatch(label -> label >= 0);
  }

  private static double reach(
      Interval interval, double label, double prediction, Neighborhood neighbors) {
    double side =
        label < prediction
            ? interval.below(prediction, neighbors)
            : interval.above(prediction, neighbors);
    return side == 0 ? 0 : Math.abs(label - prediction) / side;
  }

  private static CalibratedCut forward(
      FittedEnsemble fitted,
      ErrorScale scale,
      Bounds bounds,
      TrainingSettings settings,
      HistorySpec historySpec) {
    Cut cut = fitted.cut();
    int[] order = cut.inOrderOfTime();
    ForwardCalibration replay =
        new ForwardCalibration(
            fitted.matrix(scale).pick(order),
            Arrays.stream(order).mapToLong(place -> cut.example(place).time()).toArray(),
            historySpec.features().timeline().delayMillis(),
            historySpec.window(),
            settings.searchSpace());
    double[] inOrder = replay.predictions();
    double[] predictions = new double[order.length];
    IntStream.range(0, order.length)
        .forEach(
            row ->
                predictions[order[row]] =
                    bounds.hold(scale.of(cut.example(order[row]).features()).back(inOrder[row])));
    Window window = replay.newest();
    Estimator estimator =
        Estimator.over(window, fitted.ensemble(), replay.rule(), historySpec.coverage(), false);
    return new CalibratedCut(
        estimator, fitted.matrix(), window.blend(), predictions, new double[0], replay.report());
  }

  @Override
  public double error() {
    return errorOf(predictions, matrix);
  }

  @Override
  public FitReport.MachineScore score(int machine, String name) {
    return new FitReport.MachineScore(
        name, errorOf(matrix.outputs()[machine], matrix), blend.weights()[machine]);
  }

  @Override
  public double[] forecast(int place) {
    return new double[] {predictions[place]};
  }

  @Override
  public double loss(int place) {
    return square(predictions[place] - matrix.labels()[place]);
  }

  @Override
  public double loss(int machine, int place) {
    return square(matrix.outputs()[machine][place] - matrix.labels()[place]);
  }

  private static double square(double miss) {
    return miss * miss;
  }

  private static double errorOf(double[] estimates, Matrix matrix) {
    return IntStream.range(0, matrix.rows())
        .mapToDouble(
            row ->
                (estimates[row] - matrix.labels()[row]) * (estimates[row] - matrix.labels()[row]))
        .average()
        .orElseThrow();
  }
}
