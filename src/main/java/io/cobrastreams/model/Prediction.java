package io.cobrastreams.model;

import io.cobrastreams.consensus.classes.ClassConsensus.Opinion;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.explanation.Explanation;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a model says about one record: a number with its interval, or a {@link #classification}.
 * Asking for the other kind is an {@link IllegalStateException}. Every number is finite.
 */
public final class Prediction {
  private static final double[] NONE = {};
  private static final double[] NO_NUMBERS = new double[4];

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
  private final @Nullable Classification classification;
  private final double[] pooled;
  private final @Nullable Explanation explanation;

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
        new double[] {value, lower, upper, value},
        null,
        NONE,
        neighbors,
        model,
        machines,
        outputs,
        warnings,
        closest,
        calibration);
  }

  /** Makes a prediction of classes as a record carries it, which is without its machines. */
  public Prediction(
      Classification classification,
      int neighbors,
      String model,
      List<String> warnings,
      List<Neighbor> closest,
      @Nullable String calibration) {
    this(
        NO_NUMBERS,
        classification,
        NONE,
        neighbors,
        model,
        List.of(),
        NONE,
        warnings,
        closest,
        calibration);
  }

  Prediction(
      Estimator.Estimate estimate,
      double lower,
      double upper,
      Predictor.Query query,
      List<Neighbor> closest) {
    this(
        new double[] {estimate.value(), lower, upper, estimate.blend()},
        null,
        NONE,
        estimate.neighbors(),
        query.version(),
        query.machines(),
        estimate.outputs(),
        query.allWarnings(estimate.neighbors()),
        closest,
        query.calibration());
  }

  Prediction(
      Classification classification,
      Opinion opinion,
      Predictor.Query query,
      List<Neighbor> closest) {
    this(
        NO_NUMBERS,
        classification,
        opinion.pooled(),
        opinion.neighbors(),
        query.version(),
        query.machines(),
        opinion.outputs(),
        query.allWarnings(opinion.neighbors()),
        closest,
        query.calibration());
  }

  private Prediction(
      double[] numbers,
      @Nullable Classification classification,
      double[] pooled,
      int neighbors,
      String model,
      List<String> machines,
      double[] outputs,
      List<String> warnings,
      List<Neighbor> closest,
      @Nullable String calibration) {
    value = numbers[0];
    lower = numbers[1];
    upper = numbers[2];
    blend = numbers[3];
    this.classification = classification;
    this.pooled = pooled;
    explanation = null;
    this.calibration = calibration;
    this.neighbors = neighbors;
    this.model = model;
    this.machines = machines;
    this.outputs = outputs;
    this.warnings = warnings;
    this.closest = closest;
  }

  private Prediction(Prediction plain, Explanation explanation, List<Neighbor> closest) {
    value = plain.value;
    lower = plain.lower;
    upper = plain.upper;
    blend = plain.blend;
    classification = plain.classification;
    pooled = plain.pooled;
    calibration = plain.calibration;
    neighbors = plain.neighbors;
    model = plain.model;
    machines = plain.machines;
    outputs = plain.outputs;
    warnings = plain.warnings;
    this.closest = closest;
    this.explanation = explanation;
  }

  /** Returns this prediction with reasons. */
  public Prediction explained(Explanation why, List<Neighbor> rows) {
    return new Prediction(this, why, rows);
  }

  /** Returns the contributions, if they were asked for and the model is not of format 1. */
  public Optional<Explanation> explanation() {
    return Optional.ofNullable(explanation);
  }

  /** Tells whether this has a {@link #classification}, and not a value and an interval. */
  public boolean isClass() {
    return classification != null;
  }

  /**
   * Returns the class, the probabilities and the candidates.
   *
   * @throws IllegalStateException if this predicts a number
   */
  public Classification classification() {
    if (classification == null) {
      throw new IllegalStateException("This predicts a number, not a class. Call value().");
    }
    return classification;
  }

  /** Returns the machines' pooled opinion, before the neighbors corrected it. No record has it. */
  public Classification blendedClassification() {
    return pooled.length == 0 ? classification() : classification().with(pooled);
  }

  /** Returns one machine's opinion, by its place in {@link #machines()}. No record has it. */
  public Classification classificationBy(int machine) {
    return classification().with(new Indicators(pooled.length).probabilities(machine, outputs));
  }

  /** Returns the predicted label. */
  public double value() {
    return number(value);
  }

  /** Returns the machines' weighted mean, before the neighbors corrected it. No record has it. */
  public double blend() {
    return number(blend);
  }

  /** Returns the lower end of the conformal interval. */
  public double lower() {
    return number(lower);
  }

  /** Returns the upper end of the conformal interval. */
  public double upper() {
    return number(upper);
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
    return number(outputs[machine]);
  }

  /** Returns what was imputed, unseen or unusual in the record. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns the closest neighbors, closest first; empty unless they were asked for. */
  public List<Neighbor> closest() {
    return closest;
  }

  private double number(double number) {
    if (classification != null) {
      throw new IllegalStateException(
          "This predicts a class, not a number. Call classification().");
    }
    return number;
  }

  @Override
  public String toString() {
    return (classification == null ? value + " [" + lower + ", " + upper + "]" : classification)
        + " from "
        + neighbors
        + " neighbors, model "
        + model;
  }
}
