package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * D_ℓ, the machine-output matrix: what each machine predicted for rows that it was not fitted on,
 * and those rows' labels. The arrays are shared: do not change them.
 *
 * @param outputs one array of finite numbers for each machine, all of one length
 * @param spreads what each row's error is measured against for the interval; none if all are 1
 */
public record Matrix(double[][] outputs, double[] labels, double[] spreads) {
  public Matrix {
    if (outputs.length == 0 || outputs[0].length == 0) {
      throw new IllegalArgumentException("the matrix is empty");
    }
    if (spreads.length > 0 && spreads.length != labels.length) {
      throw new IllegalArgumentException("the spreads do not suit the rows");
    }
    for (double[] column : outputs) {
      if (column.length != labels.length || !Arrays.stream(column).allMatch(Double::isFinite)) {
        throw new IllegalArgumentException("the matrix is ragged or not finite");
      }
    }
  }

  /** Makes a matrix whose errors are all on one scale. */
  public Matrix(double[][] outputs, double[] labels) {
    this(outputs, labels, new double[0]);
  }

  public double spread(int row) {
    return spreads.length == 0 ? 1 : spreads[row];
  }

  /** Returns M, the number of machines. */
  public int machines() {
    return outputs.length;
  }

  /** Returns ℓ, the number of rows. */
  public int rows() {
    return outputs[0].length;
  }

  /** Returns every machine's output for one row. */
  public double[] row(int row) {
    double[] values = new double[machines()];
    Arrays.setAll(values, machine -> outputs[machine][row]);
    return values;
  }

  /** Returns the squared error of an estimate for each row. */
  public double[] losses(double[] estimates) {
    return IntStream.range(0, rows())
        .mapToDouble(row -> (estimates[row] - labels[row]) * (estimates[row] - labels[row]))
        .toArray();
  }

  /** Returns some of the rows, in the given order. */
  public Matrix pick(int[] rows) {
    return new Matrix(
        Arrays.stream(outputs).map(column -> pick(column, rows)).toArray(double[][]::new),
        pick(labels, rows),
        spreads.length == 0 ? spreads : pick(spreads, rows));
  }

  /** Returns the rows from one up to another. */
  public Matrix slice(int from, int to) {
    return pick(IntStream.range(from, to).toArray());
  }

  /** Returns this matrix with more rows at its end, less the first if it would be over a limit. */
  public Matrix followedBy(
      List<double[]> rows, double[] newLabels, double[] newSpreads, int limit) {
    int kept = Math.max(0, Math.min(rows(), limit - rows.size()));
    double[][] columns = new double[machines()][];
    Arrays.setAll(
        columns, m -> join(outputs[m], kept, rows.stream().mapToDouble(row -> row[m]).toArray()));
    return new Matrix(
        columns,
        join(labels, kept, newLabels),
        spreads.length == 0 ? spreads : join(spreads, kept, newSpreads));
  }

  private static double[] join(double[] old, int kept, double[] more) {
    double[] joined = Arrays.copyOfRange(old, old.length - kept, old.length + more.length);
    System.arraycopy(more, 0, joined, kept, more.length);
    return joined;
  }

  private static double[] pick(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
  }

  /** Tells whether a machine's outputs for a row and a query lie within epsilon. */
  private boolean agrees(int machine, int row, double[] query, double epsilon) {
    return Math.abs(outputs[machine][row] - query[machine]) <= epsilon;
  }

  /** The paper's definition, which every faster path must match. */
  public boolean isNeighbor(int row, double[] query, double epsilon, int quorum) {
    int agreeing = 0;
    for (int machine = 0; machine < outputs.length; machine++) {
      agreeing += agrees(machine, row, query, epsilon) ? 1 : 0;
    }
    return agreeing >= quorum;
  }
}
