package io.cobrastreams.model;

import io.cobrastreams.consensus.classes.ClassConsensus.ClassScores;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.explanation.Explanation;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * What a model says about one record: a number with its interval, or a {@link #classification}.
 * Asking for the other kind is an {@link IllegalStateException}. Every number is finite.
 */
public final class Prediction {
  private static final double[] NONE = {};

  private final Outcome outcome;
  private final Basis basis;
  private final List<Neighbor> closest;
  private final @Nullable Explanation explanation;

  private sealed interface Outcome {}

  private record NumberOutcome(
      double value,
      double lower,
      double upper,
      double blend,
      @Nullable Distribution distribution,
      SortedMap<Double, Double> quantiles,
      OptionalInt step)
      implements Outcome {
    NumberOutcome(
        double value,
        double lower,
        double upper,
        double blend,
        @Nullable Distribution distribution) {
      this(
          value,
          lower,
          upper,
          blend,
          distribution,
          Collections.emptySortedMap(),
          OptionalInt.empty());
    }

    @Override
    public String toString() {
      return value + " [" + lower + ", " + upper + "]";
    }
  }

  private record ClassOutcome(Classification classification, double[] pooled) implements Outcome {
    @Override
    public String toString() {
      return classification.toString();
    }
  }

  /** What an outcome of either kind rests on. */
  private record Basis(
      int neighbors,
      String model,
      List<String> machines,
      double[] outputs,
      List<String> warnings,
      @Nullable String calibration) {
    static Basis of(Predictor.Query query, int neighbors, double[] outputs) {
      return new Basis(
          neighbors,
          query.version(),
          query.machines(),
          outputs,
          query.allWarnings(neighbors),
          query.calibration());
    }
  }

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
        new NumberOutcome(value, lower, upper, value, null),
        new Basis(neighbors, model, machines, outputs, warnings, calibration),
        closest,
        null);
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
        new ClassOutcome(classification, NONE),
        new Basis(neighbors, model, List.of(), NONE, warnings, calibration),
        closest,
        null);
  }

  Prediction(
      Estimator.Estimate estimate,
      double lower,
      double upper,
      Predictor.Query query,
      List<Neighbor> closest) {
    this(
        new NumberOutcome(
            estimate.value(), lower, upper, estimate.blend(), estimate.distribution()),
        Basis.of(query, estimate.neighbors(), estimate.outputs()),
        closest,
        null);
  }

  Prediction(
      Classification classification,
      ClassScores scores,
      Predictor.Query query,
      List<Neighbor> closest) {
    this(
        new ClassOutcome(classification, scores.pooled()),
        Basis.of(query, scores.neighbors(), scores.outputs()),
        closest,
        null);
  }

  private Prediction(
      Outcome outcome, Basis basis, List<Neighbor> closest, @Nullable Explanation explanation) {
    this.outcome = outcome;
    this.basis = basis;
    this.closest = closest;
    this.explanation = explanation;
  }

  /** Returns this prediction with reasons. */
  public Prediction explained(Explanation why, List<Neighbor> rows) {
    return new Prediction(outcome, basis, rows, why);
  }

  /** Returns this prediction of a number with some quantiles, and the step at which it lies. */
  public Prediction with(SortedMap<Double, Double> quantiles, OptionalInt step) {
    NumberOutcome own = ofNumber();
    return new Prediction(
        new NumberOutcome(
            own.value, own.lower, own.upper, own.blend, own.distribution, quantiles, step),
        basis,
        closest,
        explanation);
  }

  /** Returns this prediction with the class that a threshold chooses. */
  Prediction decidedBy(Threshold threshold) {
    ClassOutcome own = ofClass();
    return new Prediction(
        new ClassOutcome(threshold.decide(own.classification), own.pooled),
        basis,
        closest,
        explanation);
  }

  /** Returns the contributions, if they were asked for and the model is not of format 1. */
  public Optional<Explanation> explanation() {
    return Optional.ofNullable(explanation);
  }

  /** Tells whether this has a {@link #classification}, and not a value and an interval. */
  public boolean isClass() {
    return outcome instanceof ClassOutcome;
  }

  /**
   * Returns the class, the probabilities and the candidates.
   *
   * @throws IllegalStateException if this predicts a number
   */
  public Classification classification() {
    return ofClass().classification;
  }

  /** Returns the machines' pooled opinion, before the neighbors corrected it. No record has it. */
  public Classification blendedClassification() {
    double[] pooled = ofClass().pooled;
    return pooled.length == 0 ? classification() : classification().with(pooled);
  }

  /** Returns one machine's opinion, by its place in {@link #machines()}. No record has it. */
  public Classification classificationBy(int machine) {
    Indicators indicators = new Indicators(classification().classes().size());
    return classification().with(indicators.probabilities(machine, basis.outputs));
  }

  /** Returns what the machines said of the classes, in the order of {@link Indicators}. */
  public double[] logOdds() {
    ofClass();
    return basis.outputs.clone();
  }

  /**
   * Returns this prediction with the machines that its record left out, if they fit its classes.
   */
  public Prediction withLogOdds(List<String> machines, double[] logOdds) {
    Basis whole = new Basis(neighbors(), model(), machines, logOdds, warnings(), basis.calibration);
    int each = new Indicators(classification().classes().size()).count();
    return logOdds.length == each * machines.size()
        ? new Prediction(outcome, whole, closest, explanation)
        : this;
  }

  /** Returns the predicted label. */
  public double value() {
    return ofNumber().value;
  }

  /** Returns the machines' weighted mean, before the neighbors corrected it. No record has it. */
  public double blend() {
    return ofNumber().blend;
  }

  /** Returns the lower end of the conformal interval. */
  public double lower() {
    return ofNumber().lower;
  }

  /** Returns the upper end of the conformal interval. */
  public double upper() {
    return ofNumber().upper;
  }

  /** Returns the quantiles that were asked for, by their levels. A class has none. */
  public SortedMap<Double, Double> quantiles() {
    return outcome instanceof NumberOutcome number
        ? number.quantiles
        : Collections.emptySortedMap();
  }

  /** Returns how many steps past its entity's newest label the record lies, under a horizon. */
  public OptionalInt step() {
    return outcome instanceof NumberOutcome number ? number.step : OptionalInt.empty();
  }

  /** Returns all that the label may be, if quantiles were asked for. No record has it. */
  public Optional<Distribution> distribution() {
    return Optional.ofNullable(ofNumber().distribution);
  }

  /** Returns the number of training rows on which a quorum of machines agreed with the record. */
  public int neighbors() {
    return basis.neighbors;
  }

  /** Returns the version of the model that made this prediction. */
  public String model() {
    return basis.model;
  }

  /**
   * Names the calibration, if the model has a time column: "fit" for the one that it was fitted
   * with, or else the time of the newest row in the live matrix and a hash of that matrix.
   */
  public Optional<String> calibration() {
    return Optional.ofNullable(basis.calibration);
  }

  /** Returns the machines' names: one list, shared by all predictions of a model. */
  public List<String> machines() {
    return basis.machines;
  }

  /** Returns what one machine predicted, by its place in {@link #machines()}. */
  public double output(int machine) {
    ofNumber();
    return basis.outputs[machine];
  }

  /** Returns what was imputed, unseen or unusual in the record. */
  public List<String> warnings() {
    return basis.warnings;
  }

  /** Returns the closest neighbors, closest first; empty unless they were asked for. */
  public List<Neighbor> closest() {
    return closest;
  }

  private NumberOutcome ofNumber() {
    if (outcome instanceof NumberOutcome number) {
      return number;
    }
    throw new IllegalStateException("This predicts a class, not a number. Call classification().");
  }

  private ClassOutcome ofClass() {
    if (outcome instanceof ClassOutcome classes) {
      return classes;
    }
    throw new IllegalStateException("This predicts a number, not a class. Call value().");
  }

  @Override
  public String toString() {
    return outcome + " from " + basis.neighbors + " neighbors, model " + basis.model;
  }
}
