package io.cobrastreams.training;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.GapWidening;
import io.cobrastreams.model.ModelParts;
import io.cobrastreams.model.Temporal;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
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
    double[][] outputs(List<String> machines) {
      return machines.stream().map(fits::get).map(MachineFit::column).toArray(double[][]::new);
    }

    Matrix matrix(List<String> machines) {
      return new Matrix(outputs(machines), cut.retained().labels());
    }
  }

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
    TrainingSet sample = TrainingSet.of(rows, settings, heapBytes / settings.cuts);
    List<Cut> cuts =
        new SplittableRandom(settings.seed)
            .longs(settings.cuts)
            .mapToObj(seed -> Cut.of(sample, settings, seed))
            .toList();
    Map<String, Learner> learners = learners(sample);
    int steps = cuts.size() * (learners.size() * cuts.get(0).fits() + 1);
    int threads = Math.min(settings.threads, sample.fitsAtOnce());
    try (Workers workers = new Workers(threads, progress, steps)) {
      List<Started> started = cuts.stream().map(cut -> start(cut, learners, workers)).toList();
      Map<String, String> failed = failures(started);
      List<String> fitted = learners.keySet().stream().filter(m -> !failed.containsKey(m)).toList();
      if (fitted.isEmpty()) {
        throw new CobraException("No machine could be fitted: " + failed + ". Check --machines.");
      }
      List<String> machines =
          MachineCosts.worthServing(
              fitted, settings, names -> started.stream().map(cut -> cut.matrix(names)).toList());
      List<Future<CalibratedCut>> calibrating =
          started.stream()
              .map(cut -> workers.start(() -> finish(cut, machines, sample, workers)))
              .toList();
      List<CalibratedCut> finished = calibrating.stream().map(Workers::await).toList();
      CobraModel model =
          new ModelParts(
                  sample.schema(),
                  finished.stream().map(CalibratedCut::estimator).toList(),
                  settings.combine == TrainingSettings.Combine.MEDIAN,
                  report(sample, machines, failed, finished),
                  sample.temporal(),
                  settings.preset == TrainingSettings.Preset.PAPER
                      ? GapWidening.NONE
                      : GapCalibration.of(sample, cuts.get(0), finished.get(0), settings.coverage))
              .toModel();
      return new ValidatedModel(
          model, byRow(rows, cuts.get(0), finished.get(0).predictions()), sample.wild());
    }
  }

  private static double[] byRow(List<Row> rows, Cut cut, double[] predictions) {
    IdentityHashMap<Row, Double> found = new IdentityHashMap<>();
    for (int place = 0; place < predictions.length; place++) {
      found.put(cut.example(place).source(), predictions[place]);
    }
    return rows.stream().mapToDouble(row -> found.getOrDefault(row, Double.NaN)).toArray();
  }

  private Map<String, Learner> learners(TrainingSet sample) {
    Temporal temporal = sample.temporal();
    HistoryLearners history =
        temporal == null ? null : new HistoryLearners(temporal.features(), sample.schema());
    Map<String, Learner> learners = new LinkedHashMap<>();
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

  private CalibratedCut finish(
      Started cut, List<String> machines, TrainingSet sample, Workers workers) {
    List<MachineFit> fits = machines.stream().map(cut.fits::get).toList();
    double[][] outputs = cut.outputs(machines);
    List<Machine> serving = fits.stream().map(MachineFit::machine).toList();
    CalibratedCut calibrated =
        CalibratedCut.of(cut.cut, serving, outputs, settings, sample.temporal());
    workers.finished("calibration");
    return calibrated;
  }

  private FitReport report(
      TrainingSet sample,
      List<String> machines,
      Map<String, String> failed,
      List<CalibratedCut> cuts) {
    List<FitReport.MachineScore> scores =
        IntStream.range(0, machines.size())
            .mapToObj(
                m ->
                    new FitReport.MachineScore(
                        machines.get(m),
                        mean(cuts, cut -> cut.error(cut.matrix().outputs()[m])),
                        mean(cuts, cut -> cut.blend().weights()[m])))
            .toList();
    Map<String, String> described = settings.describe();
    if (settings.randomCut) {
      double retainedShare = (double) cuts.get(0).matrix().rows() / sample.examples().size();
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
        mean(cuts, cut -> cut.error(cut.predictions())),
        cuts.get(0).calibration());
  }

  private static double mean(List<CalibratedCut> cuts, ToDoubleFunction<CalibratedCut> figure) {
    return cuts.stream().mapToDouble(figure).average().orElseThrow();
  }
}
