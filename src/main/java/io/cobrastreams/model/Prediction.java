package io.cobrastreams.model;

import java.util.List;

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
