package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Judges COBRA on each row of a matrix, with the row and its copies left out of its neighbors. */
public record LeaveOneOut(Matrix matrix, int[] groups, Blend blend, double[] blends) {
  public static LeaveOneOut of(double[][] outputs, Dataset rows) {
    Matrix matrix = new Matrix(outputs, rows.labels());
    Blend blend = Blend.fit(matrix);
    return new LeaveOneOut(matrix, rows.groups(), blend, blend.ofRows(matrix));
  }

  public int rows() {
    return matrix.rows();
  }

  public double[] labels() {
    return matrix.labels();
  }

  /** Returns how many rows have a row's group. */
  public static int copies(int[] groups, int row) {
    return groupEnd(groups, row) - groupStart(groups, row);
  }

  int groupStart(int row) {
    return groupStart(groups, row);
  }

  static int groupStart(int[] groups, int row) {
    int start = row;
    while (start > 0 && groups[start - 1] == groups[row]) {
      start--;
    }
    return start;
  }

  int groupEnd(int row) {
    return groupEnd(groups, row);
  }

  static int groupEnd(int[] groups, int row) {
    int end = row + 1;
    while (end < groups.length && groups[end] == groups[row]) {
      end++;
    }
    return end;
  }

  /** Returns each row's neighbors among the other groups, given every row's error. */
  public Neighborhood[] neighborhoods(Rule rule, double[] errors) {
    double[] values = rule.target().values(labels(), blends);
    NeighborIndex index = new NeighborIndex(matrix, values, errors);
    Neighborhood[] neighborhoods = new Neighborhood[rows()];
    IntStream.range(0, rows())
        .parallel()
        .filter(row -> row == 0 || groups[row - 1] != groups[row])
        .forEach(
            first -> {
              Learner.stopIfCancelled();
              Neighborhood all = index.neighbors(matrix.row(first), rule.epsilon(), rule.quorum());
              int end = groupEnd(first);
              Arrays.fill(
                  neighborhoods,
                  first,
                  end,
                  all.without(end - first, values[first], errors[first]));
            });
    return neighborhoods;
  }

  /** Returns COBRA's prediction for each row. */
  public double[] predictions(Rule rule) {
    Neighborhood[] neighborhoods = neighborhoods(rule, new double[rows()]);
    double[] predictions = new double[rows()];
    Arrays.setAll(predictions, row -> rule.predict(blends[row], neighborhoods[row]));
    return predictions;
  }

  /** Returns the absolute errors of predictions for each row. */
  public double[] errors(double[] predictions) {
    double[] errors = new double[rows()];
    Arrays.setAll(errors, row -> Math.abs(labels()[row] - predictions[row]));
    return errors;
  }
}
