package io.cobrastreams.training;

import io.cobrastreams.consensus.classes.Probabilities;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.model.Bounds;
import io.cobrastreams.model.ClassEstimator;
import io.cobrastreams.model.Classifier;
import io.cobrastreams.model.ErrorScale;
import io.cobrastreams.model.GapWidening;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Predictor;
import io.cobrastreams.model.Regressor;
import io.cobrastreams.training.rows.Example;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Calibrates the cuts of a fit side by side, and makes one predictor of them. */
final class Calibrations {
  private final TrainingSet sample;
  private final TrainingSettings settings;
  private final Workers workers;

  /** A predictor, and how each of its cuts did. */
  record FittedPredictor(Predictor predictor, List<? extends FinishedCut> cuts) {}

  Calibrations(TrainingSet sample, TrainingSettings settings, Workers workers) {
    this.sample = sample;
    this.settings = settings;
    this.workers = workers;
  }

  /** Takes, by a class's key, how many rows of the stream one of its rows stands for, if not 1. */
  FittedPredictor of(List<Cut> divisions, FittedMachines machines, Map<String, Double> weights) {
    Classes classes = sample.label().classes();
    return classes == null
        ? regress(machines.ensembles())
        : classify(divisions, machines, classes, weights);
  }

  private FittedPredictor regress(List<List<FittedEnsemble>> ensembles) {
    FittedEnsemble first = ensembles.get(0).get(0);
    HistorySpec spec = sample.historySpec();
    ErrorScale errors = ErrorGrowth.of(first, sample);
    Bounds bounds =
        settings.preset == TrainingSettings.Preset.PAPER
            ? Bounds.NONE
            : Bounds.of(sample.examples().stream().mapToDouble(Example::label).toArray());
    List<CalibratedCut> cuts =
        calibrate(
            cut -> CalibratedCut.of(ensembles.get(cut).get(0), errors, bounds, settings, spec));
    Regressor.Scale scale =
        new Regressor.Scale(
            errors,
            bounds,
            spec == null || errors.equals(ErrorScale.PLAIN)
                ? List.of()
                : ensembles.stream().map(cut -> newestLabels(cut.get(0).cut(), spec)).toList(),
            spec == null || spec.horizon() == null
                ? 0
                : ErrorGrowth.stepCorrelation(cuts.get(0), first.cut(), errors, spec));
    GapWidening gaps =
        settings.preset == TrainingSettings.Preset.PAPER
            ? GapWidening.NONE
            : GapCalibration.of(sample, first.cut(), cuts.get(0), settings.coverage);
    return new FittedPredictor(
        new Regressor(
            cuts.stream().map(CalibratedCut::estimator).toList(), takesMedian(), gaps, scale),
        cuts);
  }

  private static double[] newestLabels(Cut cut, HistorySpec spec) {
    int[] order = cut.inOrderOfTime();
    return Arrays.stream(order)
        .skip(Math.max(0, order.length - spec.window()))
        .mapToDouble(place -> cut.example(place).label())
        .toArray();
  }

  private FittedPredictor classify(
      List<Cut> divisions, FittedMachines machines, Classes classes, Map<String, Double> byKey) {
    double[] weights =
        classes.names().stream()
            .mapToDouble(name -> byKey.getOrDefault(Classes.key(name), 1.0))
            .toArray();
    double[] rates = new double[weights.length];
    sample.examples().forEach(row -> rates[(int) row.label()] += weights[(int) row.label()]);
    List<CalibratedClasses> cuts =
        calibrate(
            cut ->
                new CalibratedClasses(
                    divisions.get(cut),
                    machines.ensembles().get(cut),
                    machines.serving(),
                    weights,
                    settings,
                    sample));
    List<ClassEstimator> estimators = cuts.stream().map(cut -> cut.estimator).toList();
    return new FittedPredictor(
        new Classifier(
            sample.schema().label(),
            classes,
            Probabilities.normalize(rates),
            estimators,
            takesMedian()),
        cuts);
  }

  private boolean takesMedian() {
    return settings.combine == TrainingSettings.Combine.MEDIAN;
  }

  private <T> List<T> calibrate(IntFunction<T> calibration) {
    List<Future<T>> calibrating =
        IntStream.range(0, settings.cuts)
            .mapToObj(
                cut ->
                    workers.start(
                        () -> {
                          T calibrated = calibration.apply(cut);
                          workers.finished("calibration");
                          return calibrated;
                        }))
            .toList();
    return calibrating.stream().map(Workers::await).toList();
  }
}
