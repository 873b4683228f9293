package io.cobrastreams.training;

import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.consensus.classes.Probabilities;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.ClassEstimator;
import io.cobrastreams.model.Classifier;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.GapWidening;
import io.cobrastreams.model.ModelParts;
import io.cobrastreams.model.Panel;
import io.cobrastreams.model.Predictor;
import io.cobrastreams.model.Regressor;
import io.cobrastreams.model.Temporal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Fits models. The same rows and settings give the same model, in any order on any threads. */
public final class Trainer {
  /** The fewest rows that a model can be fitted on. */
  public static final int MIN_ROWS = 30;

  private final TrainingSettings settings;
  private final long heapBytes;

  /** A cut whose machines are being fitted, by their names. */
  private record Started(Cut cut, Map<String, MachineFit> fits) {
    FittedPanel panel(List<String> names) {
      List<MachineFit> kept = names.stream().map(fits::get).toList();
      Panel serving = new Panel(kept.stream().map(MachineFit::machine).toList(), cut.encoding());
      // A fold's machines apply their own encoding.
      List<Panel> byFold =
          cut.crossFitted()
              ? IntStream.range(0, cut.foldsKept())
                  .mapToObj(
                      fold -> new Panel(kept.stream().map(fit -> fit.machine(fold)).toList(), null))
                  .toList()
              : List.of(serving);
      return new FittedPanel(
          cut, serving, kept.stream().map(MachineFit::column).toArray(double[][]::new), byFold);
    }
  }

  private record Finished(Predictor predictor, List<? extends FinishedCut> cuts) {}

  private record ClassWeights(Classes classes, Map<String, Double> byKey) {}

  /** Makes a trainer, which may be used for any number of fits. */
  public Trainer(TrainingSettings settings) {
    this(settings, Runtime.getRuntime().maxMemory());
  }

  Trainer(TrainingSettings settings, long heapBytes) {
    this.settings = settings;
    this.heapBytes = heapBytes;
  }

  /**
   * Returns a row's label.
   *
   * @throws BadRecordException if it has none, or one that is not a finite number
   */
  public static double labelOf(Row row, String label) {
    return new Label(label).of(row);
  }

  /** Fits a model as {@link #train(List, Progress)} does, in silence. */
  public CobraModel train(List<Row> rows) {
    return train(rows, Progress.SILENT);
  }

  /**
   * Fits a model. Rows that cannot be used are skipped, and its report counts them.
   *
   * @throws CobraException if too few rows can be used, or no machine can be fitted
   * @throws CancellationException if the calling thread is interrupted
   */
  public CobraModel train(List<Row> rows, Progress progress) {
    return validate(rows, progress).model();
  }

  /** Fits as {@link #train(List, Progress)} does, and tells how each row fared when held out. */
  public ValidatedModel validate(List<Row> rows, Progress progress) {
    return validate(rows, progress, Map.of());
  }

  /**
   * Fits on a sample that holds more than its share of some classes.
   *
   * @param weights by a class's {@link Classes#key}, how many rows of the stream one of its rows
   *     stands for, if not 1
   */
  public ValidatedModel validate(List<Row> rows, Progress progress, Map<String, Double> weights) {
    TrainingSet sample = TrainingSet.of(rows, settings, heapBytes / settings.cuts);
    List<Cut> cuts =
        new SplittableRandom(settings.seed)
            .longs(settings.cuts)
            .mapToObj(seed -> Cut.of(sample, settings, seed))
            .toList();
    Map<String, Learner> learners = learners(sample);
    List<List<Cut>> targets = cuts.stream().map(cut -> targets(cut, sample)).toList();
    int steps = cuts.size() * (targets.get(0).size() * learners.size() * cuts.get(0).fits() + 1);
    int threads = Math.min(settings.threads, sample.fitsAtOnce());
    try (Workers workers = new Workers(threads, progress, steps)) {
      List<List<Started>> started =
          targets.stream()
              .map(ofCut -> ofCut.stream().map(cut -> start(cut, learners, workers)).toList())
              .toList();
      Map<String, String> failed = failures(started.stream().flatMap(List::stream).toList());
      List<String> fitted = learners.keySet().stream().filter(m -> !failed.containsKey(m)).toList();
      if (fitted.isEmpty()) {
        throw new CobraException("No machine could be fitted: " + failed + ". Check --machines.");
      }
      Classes classes = sample.label().classes();
      List<String> machines =
          MachineCosts.worthServing(
              fitted,
              settings,
              names ->
                  panels(started, names).stream()
                      .mapToDouble(
                          cut ->
                              classes == null
                                  ? CalibratedCut.blendError(cut.get(0).matrix())
                                  : CalibratedClasses.blendError(
                                      cut, names, new Indicators(classes.size())))
                      .sum());
      List<List<FittedPanel>> panels = panels(started, machines);
      Finished finished =
          classes == null
              ? regress(panels, sample, workers)
              : classify(
                  cuts, panels, machines, new ClassWeights(classes, weights), sample, workers);
      FitReport report =
          report(sample, learners.keySet(), machines, failed, cuts.get(0), finished.cuts);
      ExplanationParts explanations =
          ExplanationFit.of(sample, settings, cuts, panels.get(0), finished.predictor);
      CobraModel model =
          new ModelParts(
                  sample.schema(), finished.predictor, report, sample.temporal(), explanations)
              .toModel();
      return new ValidatedModel(
          model, byRow(rows, cuts.get(0), finished.cuts.get(0)), sample.wild());
    }
  }

  private static List<List<FittedPanel>> panels(
      List<List<Started>> started, List<String> machines) {
    return started.stream()
        .map(ofCut -> ofCut.stream().map(cut -> cut.panel(machines)).toList())
        .toList();
  }

  /** Returns a cut once for each set of machines that is to be fitted on it. */
  private List<Cut> targets(Cut cut, TrainingSet sample) {
    Classes classes = sample.label().classes();
    if (classes != null && settings.preset == TrainingSettings.Preset.PAPER) {
      throw new CobraException(
          "The label %s has classes, and the paper's estimator is for numbers. Leave out --preset paper."
              .formatted(Cells.quote(settings.label)));
    }
    return classes == null
        ? List.of(cut)
        : cut.byIndicator(new Indicators(classes.size()), sample.schema().layout());
  }

  private Finished regress(List<List<FittedPanel>> panels, TrainingSet sample, Workers workers) {
    List<CalibratedCut> cuts =
        calibrate(
            workers, cut -> CalibratedCut.of(panels.get(cut).get(0), settings, sample.temporal()));
    GapWidening gaps =
        settings.preset == TrainingSettings.Preset.PAPER
            ? GapWidening.NONE
            : GapCalibration.of(sample, panels.get(0).get(0).cut(), cuts.get(0), settings.coverage);
    return new Finished(
        new Regressor(cuts.stream().map(CalibratedCut::estimator).toList(), takesMedian(), gaps),
        cuts);
  }

  private Finished classify(
      List<Cut> divisions,
      List<List<FittedPanel>> panels,
      List<String> machines,
      ClassWeights given,
      TrainingSet sample,
      Workers workers) {
    double[] weights =
        given.classes.names().stream()
            .mapToDouble(name -> given.byKey.getOrDefault(Classes.key(name), 1.0))
            .toArray();
    double[] rates = new double[weights.length];
    sample.examples().forEach(row -> rates[(int) row.label()] += weights[(int) row.label()]);
    List<CalibratedClasses> cuts =
        calibrate(
            workers,
            cut ->
                new CalibratedClasses(
                    divisions.get(cut),
                    panels.get(cut),
                    machines,
                    weights,
                    settings,
                    sample.temporal()));
    List<ClassEstimator> estimators = cuts.stream().map(cut -> cut.estimator).toList();
    return new Finished(
        new Classifier(
            sample.schema().label(),
            given.classes,
            Probabilities.normalize(rates),
            estimators,
            takesMedian()),
        cuts);
  }

  private boolean takesMedian() {
    return settings.combine == TrainingSettings.Combine.MEDIAN;
  }

  private <T> List<T> calibrate(Workers workers, IntFunction<T> calibration) {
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

  private static List<double[]> byRow(List<Row> rows, Cut cut, FinishedCut finished) {
    IdentityHashMap<Row, double[]> found = new IdentityHashMap<>();
    for (int place = 0; place < cut.retained().rows(); place++) {
      found.put(cut.example(place).source(), finished.forecast(place));
    }
    return rows.stream().map(row -> found.getOrDefault(row, new double[0])).toList();
  }

  private Map<String, Learner> learners(TrainingSet sample) {
    Temporal temporal = sample.temporal();
    HistoryLearners history =
        temporal == null ? null : new HistoryLearners(temporal.features(), sample.schema());
    Map<String, Learner> learners = new LinkedHashMap<>();
    Classes classes = sample.label().classes();
    if (classes != null) {
      List<String> defaults = Learners.forClasses(classes.size(), sample.examples().size());
      for (String name : settings.namesMachines() ? settings.machines : defaults) {
        learners.put(name, Learners.ofClasses(name, sample.schema(), history));
      }
      return learners;
    }
    for (String name : settings.machines) {
      if (history == null || settings.namesMachines() || !history.lacks(name)) {
        learners.put(name, Learners.named(name, sample.schema(), history, settings.preset));
      }
    }
    return learners;
  }

  private static Started start(Cut cut, Map<String, Learner> learners, Workers workers) {
    Map<String, MachineFit> fits = new LinkedHashMap<>();
    learners.forEach(
        (name, learner) -> fits.put(name, new MachineFit(name, learner, cut, workers)));
    return new Started(cut, fits);
  }

  /** A machine that fails on one cut is dropped from all, so that they have the same machines. */
  private static Map<String, String> failures(List<Started> cuts) {
    Map<String, String> failed = new LinkedHashMap<>();
    for (Started cut : cuts) {
      cut.fits.forEach(
          (name, fit) -> fit.failure().ifPresent(why -> failed.putIfAbsent(name, why)));
    }
    return Collections.unmodifiableMap(failed);
  }

  private FitReport report(
      TrainingSet sample,
      Set<String> tried,
      List<String> machines,
      Map<String, String> failed,
      Cut first,
      List<? extends FinishedCut> cuts) {
    List<FitReport.MachineScore> scores = new ArrayList<>();
    for (String name : machines) {
      List<FitReport.MachineScore> byCut =
          cuts.stream().map(cut -> cut.score(machines.indexOf(name), name)).toList();
      scores.add(
          new FitReport.MachineScore(
              name,
              mean(byCut, FitReport.MachineScore::error),
              mean(byCut, FitReport.MachineScore::weight)));
    }
    Map<String, String> described = settings.describe();
    if (sample.label().classes() != null) {
      described.put("machines", String.join(",", tried));
    }
    if (settings.randomCut) {
      double retainedShare = (double) first.retained().rows() / sample.examples().size();
      described.put("drawn-cut", Cells.spell(1 - retainedShare));
    }
    return new FitReport(
        sample.examples().size(),
        sample.skipped(),
        Collections.unmodifiableMap(sample.leftOut()),
        sample.warnings(),
        Collections.unmodifiableMap(described),
        scores,
        failed,
        mean(cuts, FinishedCut::error),
        cuts.get(0).calibration());
  }

  private static <T> double mean(List<? extends T> cuts, ToDoubleFunction<T> figure) {
    return cuts.stream().mapToDouble(figure).average().orElseThrow();
  }
}
