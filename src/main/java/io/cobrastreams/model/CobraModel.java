package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Reading;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Timeline;
import io.cobrastreams.model.Estimator.Estimate;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A fitted COBRA model. Immutable, self-contained and safe to share between threads. */
public final class CobraModel {
  private static final String NO_NEIGHBORS = "no training row resembles this record";

  private static final Reading[] NO_READINGS = {};

  private final ModelParts fit;

  /** A model is written in the format that it came in, so that older releases still read it. */
  private final int format;

  private final List<String> machines;
  private final String version;
  private final boolean imputesGaps;
  private final @Nullable TimeView view;

  private CobraModel(
      ModelParts fit, int format, String version, boolean imputesGaps, @Nullable TimeView view) {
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

  static CobraModel of(ModelParts fit, byte[] stored) {
    Temporal time = fit.temporal();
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

  /** Predicts as {@link #predict} does, and lists at most this many of the closest neighbors. */
  public Prediction explain(Row record, int closest) {
    Row row = format == 1 ? ReleasedReading.of(record, fit.schema()) : record;
    List<String> warnings = new ArrayList<>(0);
    double[] features = fit.schema().encode(row, imputesGaps, warnings);
    Reading[] readings = warnings.isEmpty() ? NO_READINGS : fit.schema().readings(row);
    LiveMatrix.Calibrated calibrated =
        view == null ? null : view.place(row, features, fit, warnings);
    List<Estimator> cuts = calibrated == null ? fit.cuts() : calibrated.cuts();
    Estimate[] estimates = new Estimate[cuts.size()];
    for (int cut = 0; cut < estimates.length; cut++) {
      estimates[cut] = cuts.get(cut).estimate(features, machines, warnings);
    }
    Estimate estimate = estimates.length == 1 ? estimates[0] : combine(estimates);
    if (estimate.neighbors() == 0) {
      warnings.add(NO_NEIGHBORS);
    }
    return new Prediction(
        estimate.value(),
        cuts.get(0)
            .interval
            .floored(estimate.value() - fit.gaps().widen(estimate.below(), readings)),
        estimate.value() + fit.gaps().widen(estimate.above(), readings),
        estimate.neighbors(),
        version,
        machines,
        estimate.outputs(),
        warnings.isEmpty() ? List.of() : warnings.stream().distinct().toList(),
        closest > 0 ? closest(cuts, estimates, closest) : List.of(),
        calibrated == null ? null : calibrated.name(),
        estimate.blend());
  }

  private Estimate combine(Estimate[] estimates) {
    double[] outputs = new double[machines.size()];
    Arrays.setAll(outputs, m -> middle(estimates, each -> each.outputs()[m]));
    double neighbors = Arrays.stream(estimates).mapToInt(Estimate::neighbors).average().orElse(0);
    return new Estimate(
        middle(estimates, Estimate::value),
        middle(estimates, Estimate::below),
        middle(estimates, Estimate::above),
        (int) Math.ceil(neighbors),
        outputs,
        middle(estimates, Estimate::blend));
  }

  private double middle(Estimate[] estimates, ToDoubleFunction<Estimate> part) {
    double[] parts = Arrays.stream(estimates).mapToDouble(part).sorted().toArray();
    return fit.median()
        ? (parts[(parts.length - 1) / 2] + parts[parts.length / 2]) / 2
        : Arrays.stream(parts).reduce(0, Double::sum) / parts.length;
  }

  private List<Neighbor> closest(List<Estimator> cuts, Estimate[] estimates, int limit) {
    return IntStream.range(0, estimates.length)
        .boxed()
        .flatMap(cut -> cuts.get(cut).closest(estimates[cut].outputs(), machines, limit))
        .sorted(Comparator.comparingDouble(Neighbor::distance))
        .limit(limit)
        .toList();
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
  public Optional<Timeline> timeline() {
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
  public List<Observation> heldLabels() {
    return temporal().history().observations();
  }

  /**
   * Returns this model reading a history that may go on changing, and recalibrating by its rows.
   *
   * @param mayLag whether a late label may take up to a second to reach the calibration, so that a
   *     flood of them cannot stall scoring
   */
  public CobraModel following(History history, boolean mayLag) {
    Temporal time = temporal();
    LiveMatrix matrix = new LiveMatrix(fit, time, history, mayLag);
    return new CobraModel(
        fit, format, version, imputesGaps, new TimeView(time.features(), history, matrix));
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
    Temporal time = temporal();
    History held = new History(time.features().timeline(), 0);
    held.hold(history.observations().stream());
    return new ModelParts(
            fit.schema(), fit.cuts(), fit.median(), fit.report(), time.holding(held), fit.gaps())
        .toModel();
  }

  private Temporal temporal() {
    if (fit.temporal() == null) {
      throw new IllegalStateException("The model was fitted without a time column.");
    }
    return fit.temporal();
  }

  /** Returns the machines' names. */
  public List<String> machines() {
    return machines;
  }

  /** Returns the features that the model reads. */
  public FeatureSchema schema() {
    return fit.schema();
  }

  /** Returns how the model was made and how well it did. */
  public FitReport report() {
    return fit.report();
  }

  /** Returns the retained rows of the first cut. */
  public Matrix matrix() {
    return fit.cuts().get(0).matrix;
  }

  /** Returns the absolute error on each row of {@link #matrix}, when that row is left out. */
  public double[] leftOutErrors() {
    return fit.cuts().get(0).errors.clone();
  }
}
