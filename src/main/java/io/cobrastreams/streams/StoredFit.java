package io.cobrastreams.streams;

import io.cobrastreams.model.CobraModel;
import java.util.Arrays;

/** The trainer's latest fit, as its state store holds it. */
public final class StoredFit {
  private final CobraModel model;
  private final boolean promoted;
  private final String verdict;

  StoredFit(CobraModel model, boolean promoted, String verdict) {
    this.model = model;
    this.promoted = promoted;
    this.verdict = verdict;
  }

  /** Returns the model, ready to predict. */
  public CobraModel model() {
    return model;
  }

  /**
   * Returns a copy of the matrix. It has a line for each retained row, which holds the output of
   * each of {@code model().machines()}; for more than two classes, once for each class.
   */
  public double[][] matrix() {
    double[][] byMachine = model.matrix().outputs();
    double[][] byRow = new double[model.matrix().labels().length][];
    Arrays.setAll(byRow, row -> Arrays.stream(byMachine).mapToDouble(of -> of[row]).toArray());
    return byRow;
  }

  /** Returns the label of each line of the matrix. */
  public double[] labels() {
    return model.matrix().labels().clone();
  }

  /** Returns how close a machine's outputs for two rows must be for it to agree. */
  public double epsilon() {
    return model.report().calibration().epsilon();
  }

  /** Returns how many machines must agree for a row to be a neighbor. */
  public int quorum() {
    return model.report().calibration().quorum();
  }

  /** Tells whether the promotion gate let this fit be served. */
  public boolean promoted() {
    return promoted;
  }

  /** Returns the gate's reason, in a sentence. */
  public String verdict() {
    return verdict;
  }
}
