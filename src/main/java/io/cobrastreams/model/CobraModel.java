package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.explanation.Importance;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.History;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.machine.imported.Library;
import io.cobrastreams.model.stored.ModelContent;
import io.cobrastreams.model.stored.ModelFiles;
import io.cobrastreams.model.stored.ModelFormat;
import io.cobrastreams.serving.Forecaster;
import io.cobrastreams.serving.Forecasts;
import io.cobrastreams.serving.Scorer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A fitted COBRA model. Immutable, self-contained and safe to share between threads. One with a
 * time column reads the labels that it was stored with, unless it is given others.
 */
public final class CobraModel {
  private static final int FIRST_FORMAT_WITH_QUANTILES = 3;

  private final ModelContent content;
  private final FittedModel fit;

  /** A model is written in the format that it came in, so that older releases still read it. */
  private final int format;

  private final Scorer.Request request;
  private final Scorer scorer;

  private CobraModel(ModelContent content, int format, Scorer.Request request, Scorer scorer) {
    this.content = content;
    this.format = format;
    this.request = request;
    this.scorer = scorer;
    fit = content.fit();
  }

  /**
   * Reads a model file: one of ours, or one of LightGBM, XGBoost or ONNX to serve as it is.
   *
   * @throws CobraException if it cannot be read, is damaged, or is of a newer format
   */
  public static CobraModel load(Path file) {
    byte[] bytes = ModelFiles.read(file);
    try {
      return Library.mayBeForeign(bytes)
          ? of(
              Uncalibrated.of(new ImportedFile(ImportedFile.PREFIX + file.getFileName(), bytes)),
              HistorySnapshot.EMPTY)
          : fromBytes(bytes);
    } catch (CobraException e) {
      throw new CobraException(file + ": " + e.getMessage(), e);
    }
  }

  /**
   * Reads what {@link #toBytes} wrote, in this or any earlier release.
   *
   * @throws CobraException if the bytes are damaged, or are of a newer format
   */
  public static CobraModel fromBytes(byte[] bytes) {
    return of(ModelFormat.read(bytes), bytes);
  }

  /** Returns a fit with the labels that it is to be stored with, named after its content. */
  public static CobraModel of(FittedModel fit, HistorySnapshot labels) {
    return of(new ModelContent(fit, labels), ModelFormat.VERSION);
  }

  private static CobraModel of(ModelContent content, int format) {
    return of(content, ModelFormat.write(content, format));
  }

  private static CobraModel of(ModelContent content, byte[] stored) {
    Scorer scorer = Scorer.of(content.fit(), content.labels().detached());
    return new CobraModel(
        content,
        ModelFormat.version(stored),
        new Scorer.Request(true, ModelFormat.fingerprint(stored), Quantiles.NONE, null),
        scorer);
  }

  /** Writes a model file. A reader sees the old file or the new one, never a part. */
  public void save(Path file) {
    ModelFiles.write(file, toBytes());
  }

  /** Returns the stored form, the same for a file, a state store and a topic. */
  public byte[] toBytes() {
    return ModelFormat.write(content, format);
  }

  /**
   * Predicts a record's label.
   *
   * @throws BadRecordException if the record lacks too many features or has one that is unusable
   */
  public Prediction predict(Row row) {
    return explain(row, 0);
  }

  /**
   * Predicts as {@link #predict} does, and unless {@code closest} is 0, says why: with
   * contributions, and at most so many of the closest neighbors.
   */
  public Prediction explain(Row record, int closest) {
    return scorer.score(asFitted(record), closest, request);
  }

  /** Returns a record as this model reads it, which for one of an older format may differ. */
  public Row asFitted(Row record) {
    return ReleasedReading.of(record, format, fit.schema());
  }

  /**
   * Returns this model such that its predictions and forecasts have quantiles at these levels.
   *
   * @throws IllegalArgumentException unless each lies between 0 and 1
   * @throws CobraException if the model {@linkplain #givesQuantiles gives} none
   */
  public CobraModel withQuantiles(List<Double> levels) {
    if (!levels.isEmpty() && !givesQuantiles()) {
      throw new CobraException(
          predictsClasses()
              ? "Quantiles are for numbers, and the model predicts classes."
              : !isFitted()
                  ? "An imported model gives no quantiles until it is fitted with labels."
                  : "The model is of format %s, which gives no quantiles. Fit it again."
                      .formatted(format));
    }
    return asked(
        new Scorer.Request(
            request.imputes(), request.version(), new Quantiles(levels), request.threshold()));
  }

  /**
   * Returns this model such that it predicts a class just when that has at least this probability.
   *
   * @throws IllegalArgumentException unless that is over 0 and at most 1
   * @throws CobraException if the model has no such class
   */
  public CobraModel withThreshold(String name, double probability) {
    Threshold threshold = new Threshold(name, probability);
    threshold.requireIn(label());
    return asked(
        new Scorer.Request(request.imputes(), request.version(), request.quantiles(), threshold));
  }

  /** Returns the levels of its predictions' quantiles, rising. */
  public List<Double> quantiles() {
    return request.quantiles().levels();
  }

  /** Tells whether the model was fitted with a horizon, and so can {@link #forecast}. */
  public boolean hasHorizon() {
    return historySpec().map(HistorySpec::horizon).isPresent();
  }

  /** Tells whether the model reads earlier records of a record's keys, labelled or not. */
  public boolean countsActivity() {
    return fit.historySpec() != null && fit.historySpec().countsActivity();
  }

  /** Tells whether the model predicts numbers, and is of format 3 or later. */
  public boolean givesQuantiles() {
    return !predictsClasses() && isFitted() && format >= FIRST_FORMAT_WITH_QUANTILES;
  }

  /** Tells whether it has met labels. An imported model that is served as it is has not. */
  public boolean isFitted() {
    return !(fit.predictor() instanceof Uncalibrated);
  }

  /**
   * Forecasts every entity's next steps, in the order of the entities' names.
   *
   * @param rows those with a label are history, on top of what the model holds. The others give the
   *     columns that are known ahead.
   * @throws CobraException if the model was fitted without a horizon
   */
  public List<Forecast> forecast(List<Row> rows) {
    return forecasts(rows).all().toList();
  }

  /** Returns the same forecasts, to be made one at a time. */
  public Forecasts forecasts(List<Row> rows) {
    return new Forecasts((rows.isEmpty() ? this : knowing(rows)).scorer, request, rows);
  }

  /** Returns what forecasts one entity at a time, from labels that it is given. */
  public Forecaster forecaster() {
    return new Forecaster(scorer, request);
  }

  private CobraModel asked(Scorer.Request other) {
    return new CobraModel(content, format, other, scorer);
  }

  /** Returns the name that predictions carry: by default a short hash of the stored form. */
  public String version() {
    return request.version();
  }

  /** Returns this model under another version. The stored form stays the same. */
  public CobraModel withVersion(String newVersion) {
    return asked(
        new Scorer.Request(
            request.imputes(), newVersion, request.quantiles(), request.threshold()));
  }

  /** Returns this model such that a missing feature makes a record bad, and is not imputed. */
  public CobraModel refusingGaps() {
    return asked(
        new Scorer.Request(false, request.version(), request.quantiles(), request.threshold()));
  }

  /** Undoes {@link #refusingGaps}. */
  public CobraModel imputingGaps() {
    return asked(
        new Scorer.Request(true, request.version(), request.quantiles(), request.threshold()));
  }

  /** Returns how the model places rows in time, if it was fitted with a time column. */
  public Optional<TimeSpec> timeline() {
    return historySpec().map(HistorySpec::timeline);
  }

  /** Returns what the model needs of history, if it was fitted with a time column. */
  public Optional<HistorySpec> historySpec() {
    return Optional.ofNullable(fit.historySpec());
  }

  /**
   * Returns this model with more history: the labels of these rows, on top of those that it holds.
   * Each counts for the records that come late enough after it. Rows with no label or no time are
   * passed over, and a model without a time column stays as it is.
   */
  public CobraModel knowing(List<Row> rows) {
    if (fit.historySpec() == null) {
      return this;
    }
    History history = newHistory(Integer.MAX_VALUE);
    history.learn(rows);
    return scoredBy(scorer.withLiveHistory(history, null));
  }

  /** Returns a new history that starts with the labels that the model holds. */
  public History newHistory(int rowsKept) {
    History history = historySpec().orElseThrow().features().newHistory(rowsKept);
    content.labels().detached().forEach(history::add);
    return history;
  }

  /** Returns the labels that the stored form holds. */
  public HistorySnapshot storedHistory() {
    return content.labels();
  }

  /** Returns this model with other labels in its stored form. */
  public CobraModel withStoredHistory(HistorySnapshot labels) {
    return of(new ModelContent(fit, labels), format);
  }

  /** Returns this model with the same history, and the calibration that it was fitted with. */
  public CobraModel frozen() {
    return scoredBy(scorer.frozen());
  }

  /** Returns what makes this model's predictions. */
  public Scorer scorer() {
    return scorer;
  }

  /** Returns this model with a scorer that was made from its own. */
  public CobraModel scoredBy(Scorer other) {
    return new CobraModel(content, format, request, other);
  }

  /** Returns the version of the format that the model is stored in. */
  public int format() {
    return format;
  }

  /** Tells whether predictions have a {@link Prediction#classification}, and not a number. */
  public boolean predictsClasses() {
    return fit.predictor().classes() != null;
  }

  /**
   * Returns the classes, with their shares of the training rows for probabilities.
   *
   * @throws IllegalStateException if the model predicts numbers
   */
  public Classification baseRates() {
    Classification rates = fit.predictor().baseRates();
    if (rates != null) {
      return rates;
    }
    throw new IllegalStateException("The model predicts numbers, not classes.");
  }

  /** Returns the column that is predicted, and how it is read. */
  public Label label() {
    return new Label(
        fit.schema().label(),
        fit.predictor().classes(),
        fit.schema().missingValues(),
        timeline().map(time -> time.conventions().defaultLabel()).orElse(null));
  }

  /** Returns the machines' names. */
  public List<String> machines() {
    return scorer.machines();
  }

  /** Returns the features that the model reads. */
  public FeatureSchema schema() {
    return fit.schema();
  }

  /** Returns the columns, the most important first; none for a model of format 1. */
  public List<Importance> importance() {
    return fit.explanations() == null ? List.of() : fit.explanations().importance();
  }

  /** Returns the names that contributions have; none for a model of format 1. */
  public List<String> explainedColumns() {
    return fit.explanations() == null ? List.of() : fit.explanations().explainer().columns();
  }

  /** Returns how the model was made and how well it did. */
  public FitReport report() {
    return fit.report();
  }

  /** Returns the retained rows of the first cut. */
  public Matrix matrix() {
    return fit.predictor().matrix();
  }

  /** Returns the absolute error on each row of {@link #matrix}, when that row is left out. */
  public double[] leftOutErrors() {
    if (fit.predictor() instanceof Regressor regressor) {
      return regressor.cuts.get(0).errors.clone();
    }
    throw new IllegalStateException(
        isFitted() ? "The model predicts classes." : "The model has no matrix.");
  }
}
