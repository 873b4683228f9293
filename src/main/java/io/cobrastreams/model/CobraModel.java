package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.explanation.Importance;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Reading;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A fitted COBRA model. Immutable, self-contained and safe to share between threads. */
public final class CobraModel {

  private static final Reading[] NO_READINGS = {};

  private final FittedModel fit;

  /** A model is written in the format that it came in, so that older releases still read it. */
  private final int format;

  private final List<String> machines;
  private final String version;
  private final boolean imputesGaps;
  private final @Nullable TimeView view;

  private CobraModel(
      FittedModel fit, int format, String version, boolean imputesGaps, @Nullable TimeView view) {
    this.view = view;
    this.format = format;
    this.fit = fit;
    this.version = version;
    this.imputesGaps = imputesGaps;
    machines = fit.report().machines().stream().map(FitReport.MachineScore::name).toList();
  }

  /**
   * Reads a model file.
   *
   * @throws CobraException if it cannot be read, is damaged, or is of a newer format
   */
  public static CobraModel load(Path file) {
    byte[] bytes = ModelFiles.read(file);
    try {
      return fromBytes(bytes);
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

  static CobraModel of(FittedModel fit, byte[] stored) {
    HistorySpec time = fit.temporal();
    TimeView view = time == null ? null : new TimeView(time.features(), time.history(), null);
    return new CobraModel(
        fit, ModelFormat.version(stored), ModelFormat.fingerprint(stored), true, view);
  }

  /** Writes a model file. A reader sees the old file or the new one, never a part. */
  public void save(Path file) {
    ModelFiles.write(file, toBytes());
  }

  /** Returns the stored form, the same for a file, a state store and a topic. */
  public byte[] toBytes() {
    return ModelFormat.write(fit, format);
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
    Row row = format == 1 ? ReleasedReading.of(record, fit.schema()) : record;
    List<String> warnings = new ArrayList<>(0);
    double[] features = fit.schema().encode(row, imputesGaps, warnings);
    Reading[] readings = warnings.isEmpty() ? NO_READINGS : fit.schema().readings(row);
    LiveMatrix.Calibrated calibrated =
        view == null ? null : view.place(row, features, fit, warnings);
    Predictor predictor = calibrated == null ? fit.predictor() : calibrated.predictor();
    String calibration = calibrated == null ? null : calibrated.name();
    ClosestRows rows =
        closest <= 0
            ? null
            : new ClosestRows(
                closest,
                machines,
                fit.explanations(),
                calibrated == null ? List.of() : calibrated.newer());
    Prediction prediction =
        predictor.predict(
            new Predictor.Query(
                features, readings, rows, warnings, version, machines, calibration));
    return closest > 0 ? fit.explain(prediction, predictor, features) : prediction;
  }

  /** Returns the name that predictions carry: by default a short hash of the stored form. */
  public String version() {
    return version;
  }

  /** Returns this model under another version. The stored form stays the same. */
  public CobraModel withVersion(String newVersion) {
    return new CobraModel(fit, format, newVersion, imputesGaps, view);
  }

  /** Returns this model such that a missing feature makes a record bad, and is not imputed. */
  public CobraModel refusingGaps() {
    return new CobraModel(fit, format, version, false, view);
  }

  /** Undoes {@link #refusingGaps}. */
  public CobraModel imputingGaps() {
    return new CobraModel(fit, format, version, true, view);
  }

  /** Returns how the model places rows in time, if it was fitted with a time column. */
  public Optional<TimeSpec> timeline() {
    return Optional.ofNullable(fit.temporal()).map(time -> time.features().timeline());
  }

  /**
   * Returns this model with more history: the labels of these rows, on top of those that it holds.
   * Each counts for the records that come late enough after it. Rows with no label or no time are
   * passed over, and a model without a time column stays as it is.
   */
  public CobraModel knowing(List<Row> rows) {
    if (fit.temporal() == null) {
      return this;
    }
    History history = newHistory(Integer.MAX_VALUE);
    history.learn(rows);
    return following(history, false);
  }

  /** Returns a new history that starts with the labels that the model holds. */
  public History newHistory(int rowsKept) {
    History history = new History(temporal().features().timeline(), rowsKept);
    history.hold(heldLabels().stream());
    return history;
  }

  /**
   * Returns the history that predictions read, if the model has a time column. Do not change it.
   */
  public Optional<History> history() {
    return Optional.ofNullable(view).map(TimeView::history);
  }

  /** Returns the labels that the stored form holds. */
  private List<Observation> heldLabels() {
    return temporal().history().observations();
  }

  /**
   * Returns this model reading a history that may go on changing, and recalibrating by its rows.
   *
   * @param mayLag whether a late label may take up to a second to reach the calibration, so that a
   *     flood of them cannot stall scoring
   */
  public CobraModel following(History history, boolean mayLag) {
    HistorySpec time = temporal();
    LiveMatrix matrix = new LiveMatrix(fit, time, history, mayLag);
    return new CobraModel(
        fit, format, version, imputesGaps, new TimeView(time.features(), history, matrix));
  }

  /**
   * Recalibrates a model that is {@link #following} a history, so that its next records need not.
   *
   * @param serving the model whose records tell the time: this one, or the one that it will replace
   */
  public void recalibrateAhead(CobraModel serving) {
    LiveMatrix own = view == null ? null : view.matrix();
    LiveMatrix asked = serving.view == null ? null : serving.view.matrix();
    if (own != null && asked != null) {
      own.prepare(asked);
    }
  }

  /** Returns this model with the same history, and the calibration that it was fitted with. */
  public CobraModel frozen() {
    return view == null
        ? this
        : new CobraModel(
            fit, format, version, imputesGaps, new TimeView(view.features(), view.history(), null));
  }

  /** Returns this model with a history's labels in its stored form, in place of its own. */
  public CobraModel holding(History history) {
    HistorySpec time = temporal();
    History held = new History(time.features().timeline(), 0);
    held.hold(history.observations().stream());
    return new FittedModel(
            fit.schema(), fit.predictor(), fit.report(), time.holding(held), fit.explanations())
        .toModel();
  }

  private HistorySpec temporal() {
    if (fit.temporal() == null) {
      throw new IllegalStateException("The model was fitted without a time column.");
    }
    return fit.temporal();
  }

  /** Tells whether predictions have a {@link Prediction#classification}, and not a number. */
  public boolean predictsClasses() {
    return fit.predictor() instanceof Classifier;
  }

  /**
   * Returns the classes, with their shares of the training rows for probabilities.
   *
   * @throws IllegalStateException if the model predicts numbers
   */
  public Classification baseRates() {
    if (fit.predictor() instanceof Classifier classifier) {
      return classifier.baseRates();
    }
    throw new IllegalStateException("The model predicts numbers, not classes.");
  }

  /** Returns the column that is predicted, and how it is read. */
  public Label label() {
    return new Label(
        fit.schema().label(),
        fit.predictor() instanceof Classifier classifier ? classifier.classes : null);
  }

  /** Returns the machines' names. */
  public List<String> machines() {
    return machines;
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
    throw new IllegalStateException("The model predicts classes.");
  }
}
