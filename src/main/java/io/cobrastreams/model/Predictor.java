package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.schema.Reading;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The part of a model that goes from a vector to a prediction: its cuts, and how they combine. */
public abstract sealed class Predictor permits Regressor, Classifier, Uncalibrated {
  private static final String NO_NEIGHBORS = "no training row resembles this record";

  /** Whether the cuts are combined by their median, not their mean. */
  public final boolean median;

  /**
   * A record on its way to a prediction.
   *
   * @param readings how each feature was read; none if nothing was unusual
   * @param closest null unless neighbors are to be listed
   * @param warnings those so far, which may be added to
   */
  record Query(
      double[] features,
      Reading[] readings,
      @Nullable ClosestRows closest,
      List<String> warnings,
      String version,
      List<String> machines,
      @Nullable String calibration,
      boolean wantsDistribution) {
    List<String> allWarnings(int neighbors) {
      if (neighbors == 0) {
        warnings.add(NO_NEIGHBORS);
      }
      return warnings.isEmpty() ? List.of() : warnings.stream().distinct().toList();
    }
  }

  Predictor(boolean median) {
    this.median = median;
  }

  abstract Prediction predict(Query query);

  /**
   * Returns the machines' blend for a vector: a number, or the log-odds of the class at a place.
   */
  abstract double blend(double[] features, int place);

  /** Returns the loss of the first cut's blend, with other machines in place of its own. */
  public abstract double loss(List<Ensemble> ensembles, double[] features, double label);

  /**
   * A labelled vector as a row of the matrix.
   *
   * @param outputs each cut's
   * @param label in the matrix's units
   * @param plain the same in the user's
   */
  public record JudgedRow(double[][] outputs, double label, double plain, double spread) {}

  public abstract JudgedRow judge(double[] features, double label);

  /** Returns this with more rows in place of the matrix's oldest. */
  public abstract Predictor following(List<JudgedRow> rows, HistorySpec historySpec);

  /** Returns the classes, or null if it predicts numbers. */
  @Nullable Classes classes() {
    return null;
  }

  /** Returns the classes with their shares of the training rows, or null. */
  @Nullable Classification baseRates() {
    return null;
  }

  /** Tells whether every cut has this many machines. */
  abstract boolean hasMachines(int count);

  /** Returns the first cut's. */
  abstract Matrix matrix();

  /** Tells whether later rows may change it. The paper's estimator stays as the paper has it. */
  public final boolean followsRows() {
    return rule().target().correctsBlend();
  }

  /** Returns the first cut's. */
  public abstract Rule rule();

  /** Combines one figure of what the cuts say. */
  final <T> double middle(List<T> cuts, ToDoubleFunction<T> figure) {
    double[] parts = cuts.stream().mapToDouble(figure).sorted().toArray();
    return median
        ? (parts[(parts.length - 1) / 2] + parts[parts.length / 2]) / 2
        : Arrays.stream(parts).reduce(0, Double::sum) / parts.length;
  }

  /** Returns one cut's part of some rows. */
  static List<double[]> ofCut(int cut, List<JudgedRow> rows) {
    return rows.stream().map(row -> row.outputs[cut]).toList();
  }

  static double[] labelsOf(List<JudgedRow> rows) {
    return rows.stream().mapToDouble(JudgedRow::label).toArray();
  }
}
