package io.cobrastreams.training;

import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.FittedModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.training.Calibrations.FittedPredictor;
import io.cobrastreams.training.rows.Draw;
import io.cobrastreams.training.rows.Surplus;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Fits models. The same rows and settings give the same model, in any order on any threads. */
public final class Trainer {
  /** The fewest rows that a model can be fitted on. */
  public static final int MIN_ROWS = 30;

  /** How many rows a fit with a time column draws, unless a pipeline's sample size says. */
  static final int ROWS_DRAWN = 100_000;

  private final TrainingSettings settings;
  private final long heapBytes;

  private record Fit(
      FittedModel model,
      @Nullable Draw draw,
      List<Row> rows,
      List<double[]> heldOut,
      List<Row> wild) {}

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
    return storing(
        StoredLabels.OF_ALL_ENTITIES,
        fit(TrainingSet.of(rows, settings, heapBytes / settings.cuts), rows, progress, weights));
  }

  /** Fits on some rows, beside others that are known to have no label, and so are no fault. */
  public ValidatedModel validate(List<Row> rows, List<Row> unlabelled, Progress progress) {
    TrainingSet sample = TrainingSet.of(rows, unlabelled, settings, heapBytes / settings.cuts);
    return storing(StoredLabels.OF_ALL_ENTITIES, fit(sample, rows, progress, Map.of()));
  }

  /** Fits on rows that it draws from across a history. The settings must name a time column. */
  public ValidatedModel validate(TrainingHistory history, Progress progress) {
    return validate(history, new UsableRows(), progress);
  }

  /** Fits on a long file, and gives the model that the same rows give as a list. */
  public ValidatedModel validate(SortedRows rows, Progress progress) {
    return validate(rows.all(), rows.skipped(), progress);
  }

  private ValidatedModel validate(TrainingHistory history, UsableRows usable, Progress progress) {
    return storing(history.stored(), fit(history, usable, progress));
  }

  private Fit fit(TrainingHistory history, UsableRows usable, Progress progress) {
    TrainingSet sample = TrainingSet.of(history, usable, settings, heapBytes / settings.cuts);
    return fit(sample, Objects.requireNonNull(sample.draw()).rows(), progress, Map.of());
  }

  /** The labels may take half of the heap, so they are gathered once the fit has let go of it. */
  private ValidatedModel storing(StoredLabels stored, Fit fit) {
    HistorySnapshot labels =
        fit.draw == null ? HistorySnapshot.EMPTY : stored.of(fit.draw, heapBytes);
    return new ValidatedModel(CobraModel.of(fit.model, labels), fit.rows, fit.heldOut, fit.wild);
  }

  /** Returns a trainer that takes fewer rows if they would need more of the heap than this. */
  public Trainer within(long bytes) {
    return new Trainer(settings, bytes);
  }

  private Fit fit(
      TrainingSet sample, List<Row> rows, Progress progress, Map<String, Double> weights) {
    List<Cut> divisions =
        new SplittableRandom(settings.seed)
            .longs(settings.cuts)
            .mapToObj(seed -> Cut.of(sample, settings, seed))
            .toList();
    Map<String, Learner> learners = Learners.chosen(sample, settings);
    List<Cut> cuts = SeenRows.keptFrom(divisions, learners, sample);
    List<List<Cut>> targets = cuts.stream().map(cut -> targets(cut, sample)).toList();
    int steps = cuts.size() * (targets.get(0).size() * learners.size() * cuts.get(0).fits() + 1);
    int threads = Math.min(settings.threads, sample.fitsAtOnce());
    try (Workers workers = new Workers(threads, progress, steps)) {
      FittedMachines machines = FittedMachines.fit(targets, learners, sample, settings, workers);
      FittedPredictor fitted =
          new Calibrations(sample, settings, workers)
              .of(cuts, machines, sample.draw() == null ? weights : sample.surplus().weights());

      ExplanationParts explanations =
          ExplanationFit.of(
              sample, settings, cuts, machines.ensembles().get(0), fitted.predictor());
      FitReport report =
          FitReports.of(sample, settings, machines, cuts.get(0), fitted.cuts(), explanations);
      return new Fit(
          new FittedModel(
              sample.schema(), fitted.predictor(), report, sample.historySpec(), explanations),
          sample.draw(),
          rows,
          byRow(rows, cuts.get(0), fitted.cuts().get(0), sample.surplus()),
          sample.wild());
    }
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

  /** The gate goes by these, so they must be a fair sample. */
  private static List<double[]> byRow(
      List<Row> rows, Cut cut, FinishedCut finished, Surplus surplus) {
    IdentityHashMap<Row, double[]> found = new IdentityHashMap<>();
    for (int place = 0; place < cut.retained().rows(); place++) {
      found.put(cut.example(place).source(), finished.forecast(place));
    }
    found.keySet().removeIf(surplus::has);
    return rows.stream().map(row -> found.getOrDefault(row, new double[0])).toList();
  }
}
