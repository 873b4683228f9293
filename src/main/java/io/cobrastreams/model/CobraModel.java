package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Estimator.Estimate;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A fitted COBRA model. Immutable, self-contained and safe to share between threads. */
public final class CobraModel {
  private static final String NO_NEIGHBORS = "no training row resembles this record";

  private final ModelParts fit;

  /** A model is written in the format that it came in, so that older releases still read it. */
  private final int format;

  private final List<String> machines;
  private final String version;
  private final boolean imputesGaps;

  private CobraModel(ModelParts fit, int format, String version, boolean imputesGaps) {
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
    return new CobraModel(fit, ModelFormat.version(stored), ModelFormat.fingerprint(stored), true);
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
  public Prediction explain(Row row, int closest) {
    List<String> warnings = new ArrayList<>(0);
    double[] features = fit.schema().encode(row, imputesGaps, warnings);
    Estimate[] estimates = new Estimate[fit.cuts().size()];
    for (int cut = 0; cut < estimates.length; cut++) {
      estimates[cut] = fit.cuts().get(cut).estimate(features, machines, warnings);
    }
    Estimate estimate = estimates.length == 1 ? estimates[0] : combine(estimates);
    if (estimate.neighbors() == 0) {
      warnings.add(NO_NEIGHBORS);
    }
    return new Prediction(
        estimate.value(),
        estimate.value() - estimate.halfWidth(),
        estimate.value() + estimate.halfWidth(),
        estimate.neighbors(),
        version,
        machines,
        estimate.outputs(),
        warnings.isEmpty() ? List.of() : warnings.stream().distinct().toList(),
        closest > 0 ? closest(estimates, closest) : List.of());
  }

  private Estimate combine(Estimate[] estimates) {
    double[] outputs = new double[machines.size()];
    Arrays.setAll(outputs, m -> middle(estimates, each -> each.outputs()[m]));
    double neighbors = Arrays.stream(estimates).mapToInt(Estimate::neighbors).average().orElse(0);
    return new Estimate(
        middle(estimates, Estimate::value),
        middle(estimates, Estimate::halfWidth),
        (int) Math.ceil(neighbors),
        outputs);
  }

  private double middle(Estimate[] estimates, ToDoubleFunction<Estimate> part) {
    double[] parts = Arrays.stream(estimates).mapToDouble(part).sorted().toArray();
    return fit.median()
        ? (parts[(parts.length - 1) / 2] + parts[parts.length / 2]) / 2
        : Arrays.stream(parts).reduce(0, Double::sum) / parts.length;
  }

  private List<Neighbor> closest(Estimate[] estimates, int limit) {
    return IntStream.range(0, estimates.length)
        .boxed()
        .flatMap(cut -> fit.cuts().get(cut).closest(estimates[cut].outputs(), machines, limit))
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
    return new CobraModel(fit, format, newVersion, imputesGaps);
  }

  /** Returns this model such that a missing feature makes a record bad, and is not imputed. */
  public CobraModel refusingGaps() {
    return new CobraModel(fit, format, version, false);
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
