package io.cobrastreams.model;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a model says about one record. Every number in it is finite. */
public final class Prediction {
  private final double value;
  private final double lower;
  private final double upper;
  private final int neighbors;
  private final String model;
  private final List<String> machines;
  private final double[] outputs;
  private final List<String> warnings;
  private final List<Neighbor> closest;
  private final @Nullable String calibration;
  private final double blend;

  /** Takes {@code outputs}, one for each of {@code machines}, without copying it. */
  public Prediction(
      double value,
      double lower,
      double upper,
      int neighbors,
      String model,
      List<String> machines,
      double[] outputs,
      List<String> warnings,
      List<Neighbor> closest) {
    this(value, lower, upper, neighbors, model, machines, outputs, warnings, closest, null);
  }

  /** Also takes the name of the calibration, which is null for a model without a time column. */
  public Prediction(
      double value,
      double lower,
      double upper,
      int neighbors,
      String model,
      List<String> machines,
      double[] outputs,
      List<String> warnings,
      List<Neighbor> closest,
      @Nullable String calibration) {
    this(
        value,
        lower,
        upper,
        neighbors,
        model,
        machines,
        outputs,
        warnings,
        closest,
        calibration,
        value);
  }

  Prediction(
      double value,
      double lower,
      double upper,
      int neighbors,
      String model,
      List<String> machines,
      double[] outputs,
      List<String> warnings,
      List<Neighbor> closest,
      @Nullable String calibration,
      double blend) {
    this.blend = blend;
    this.calibration = calibration;
    this.value = value;
    this.lower = lower;
    this.upper = upper;
    this.neighbors = neighbors;
    this.model = model;
    this.machines = machines;
    this.outputs = outputs;
    this.warnings = warnings;
    this.closest = closest;
  }

  /** Returns the predicted label. */
  public double value() {
    return value;
  }

  /** Returns the machines' weighted mean, before the neighbors corrected it. No record has it. */
  public double blend() {
    return blend;
  }

  /** Returns the lower end of the conformal interval. */
  public double lower() {
    return lower;
  }

  /** Returns the upper end of the conformal interval. */
  public double upper() {
    return upper;
  }

  /** Returns the number of training rows on which a quorum of machines agreed with the record. */
  public int neighbors() {
    return neighbors;
  }

  /** Returns the version of the model that made this prediction. */
  public String model() {
    return model;
  }

  /**
   * Names the calibration, if the model has a time column: "fit" for the one that it was fitted
   * with, or else the time of the newest row in the live matrix and a hash of that matrix.
   */
  public Optional<String> calibration() {
    return Optional.ofNullable(calibration);
  }

  /** Returns the machines' names: one list, shared by all predictions of a model. */
  public List<String> machines() {
    return machines;
  }

  /** Returns what one machine predicted, by its place in {@link #machines()}. */
  public double output(int machine) {
    return outputs[machine];
  }

  /** Returns what was imputed, unseen or unusual in the record. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns the closest neighbors, closest first; empty unless they were asked for. */
  public List<Neighbor> closest() {
    return closest;
  }

  @Override
  public String toString() {
    return value
        + " ["
        + lower
        + ", "
        + upper
        + "] from "
        + neighbors
        + " neighbors, model "
        + model;
  }
}
