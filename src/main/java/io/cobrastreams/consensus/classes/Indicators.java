package io.cobrastreams.consensus.classes;

import io.cobrastreams.consensus.Matrix;
import java.util.Arrays;

/**
 * The labels of 0 or 1 that stand for some classes: one for each, but only one for two.
 *
 * <p>A row's outputs are every machine's log-odds for the first indicator, then for the next, and
 * so on. Its label in a matrix is the place of its class.
 */
public record Indicators(int classes) {
  /** Returns the number of indicators. */
  public int count() {
    return classes > 2 ? classes : 1;
  }

  /** Returns the class for which an indicator is 1. */
  int classOf(int indicator) {
    return classes > 2 ? indicator : classes - 1;
  }

  /** Returns the indicator that speaks of a class. */
  public int speakingOf(int place) {
    return classes > 2 ? place : 0;
  }

  /** Returns an indicator's value on rows of these classes. */
  public double[] values(int indicator, double[] labels) {
    return Arrays.stream(labels).map(label -> label == classOf(indicator) ? 1 : 0).toArray();
  }

  /**
   * Returns what takes each indicator's log-odds from the rates of some rows to the real ones.
   *
   * @param weights for each class, how many rows of the stream one of its rows stands for
   */
  public double[] shifts(double[] weights, double[] labels) {
    double[] shifts = new double[count()];
    for (int indicator = 0; indicator < shifts.length; indicator++) {
      int own = classOf(indicator);
      double others =
          Arrays.stream(labels)
              .filter(c -> c != own)
              .map(c -> weights[(int) c])
              .average()
              .orElse(1);
      shifts[indicator] = StrictMath.log(weights[own] / others);
    }
    return shifts;
  }

  /** Returns one indicator's part of a matrix. */
  public Matrix part(int indicator, Matrix all) {
    int machines = all.machines() / count();
    return new Matrix(
        Arrays.copyOfRange(all.outputs(), indicator * machines, (indicator + 1) * machines),
        values(indicator, all.labels()));
  }

  /** Returns one indicator's part of a row's outputs. */
  public double[] part(int indicator, double[] outputs) {
    int machines = outputs.length / count();
    return Arrays.copyOfRange(outputs, indicator * machines, (indicator + 1) * machines);
  }

  /** Returns each machine's log probability of each class, up to a constant for the machine. */
  double[] evidence(double[] outputs) {
    double[] evidence = new double[outputs.length / count() * classes];
    if (classes > 2) {
      Arrays.setAll(evidence, at -> -StrictMath.log1p(StrictMath.exp(-outputs[at])));
    } else {
      System.arraycopy(outputs, 0, evidence, evidence.length - outputs.length, outputs.length);
    }
    return evidence;
  }

  /** Returns the probabilities that one machine gives the classes by itself. */
  public double[] probabilities(int machine, double[] outputs) {
    double[] weights = new double[outputs.length / count()];
    weights[machine] = 1;
    return new ClassBlend(weights, new double[classes]).of(outputs);
  }
}
