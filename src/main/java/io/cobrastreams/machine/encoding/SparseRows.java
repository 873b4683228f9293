package io.cobrastreams.machine.encoding;

import io.cobrastreams.feature.text.Terms;
import io.cobrastreams.machine.Dataset;
import java.util.List;

/**
 * The rows of the ridge regression on terms, as compressed sparse rows. The columns are the
 * vocabulary, each curve's knots but the first, and a constant.
 */
final class SparseRows {
  /** Large values make the penalty on a column small. */
  static final double CURVE_VALUE = 3;

  static final double CONSTANT_VALUE = 10;

  final int width;
  private final int[] starts;
  private final int[] columns;
  private final float[] values;
  private int size;

  SparseRows(
      Dataset data, int vectorWidth, Vocabulary vocabulary, double[] emphases, List<Curve> curves) {
    width = emphases.length + curves.stream().mapToInt(curve -> curve.knots().length - 1).sum() + 1;
    long room =
        (1L + curves.stream().mapToInt(curve -> Math.min(2, curve.knots().length - 1)).sum())
            * data.rows();
    for (int row = 0; row < data.rows(); row++) {
      room += data.vector(row).length - vectorWidth;
    }
    starts = new int[data.rows() + 1];
    columns = new int[Math.toIntExact(room)];
    values = new float[columns.length];
    for (int row = 0; row < data.rows(); row++) {
      double[] vector = data.vector(row);
      for (int from = vectorWidth, to; from < vector.length; from = to) {
        to = TermEncoding.endOfRun(vector, from);
        double share = 1 / Math.sqrt(to - from);
        for (int at = from; at < to; at++) {
          int number = vocabulary.index().find((long) vector[at]);
          put(number, number < 0 ? 0 : share * emphases[number]);
        }
      }
      int first = emphases.length - 1;
      for (Curve curve : curves) {
        int piece = curve.piece(vector[curve.column()]);
        double along = curve.along(piece, vector[curve.column()]);
        put(first + piece, piece == 0 ? 0 : CURVE_VALUE * (1 - along));
        put(first + piece + 1, CURVE_VALUE * along);
        first += curve.knots().length - 1;
      }
      put(width - 1, CONSTANT_VALUE);
      starts[row + 1] = size;
    }
  }

  private void put(int column, double value) {
    if (value != 0) {
      columns[size] = column;
      values[size++] = (float) value;
    }
  }

  double dot(int row, double[] weights) {
    double even = 0;
    double odd = 0;
    int at = starts[row];
    int end = starts[row + 1];
    for (; at + 1 < end; at += 2) {
      even += values[at] * weights[columns[at]];
      odd += values[at + 1] * weights[columns[at + 1]];
    }
    return even + odd + (at < end ? values[at] * weights[columns[at]] : 0);
  }

  void addTo(double[] target, int row, double factor) {
    for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
      target[columns[at]] += factor * values[at];
    }
  }

  /** Returns the sum of each column's squares over some rows. */
  double[] squares(int[] rows) {
    double[] sums = new double[width];
    for (int row : rows) {
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        sums[columns[at]] += (double) values[at] * values[at];
      }
    }
    return sums;
  }

  /** Adds to each source's sum what its terms give a row. */
  void addEffects(int row, long[] terms, double[] weights, double[] bySource) {
    for (int at = starts[row]; at < starts[row + 1] && columns[at] < terms.length; at++) {
      bySource[Terms.source(terms[columns[at]])] += values[at] * weights[columns[at]];
    }
  }

  /** Returns the number of a row's key in one part of a source, or -1. */
  int key(int row, long[] terms, int source, int part) {
    int run = Terms.run(Terms.of(part, source, 0));
    for (int at = starts[row]; at < starts[row + 1] && columns[at] < terms.length; at++) {
      int other = Terms.run(terms[columns[at]]);
      if (other >= run) {
        return other == run ? columns[at] : -1;
      }
    }
    return -1;
  }
}
