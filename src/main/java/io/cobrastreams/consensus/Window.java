package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * The newest rows of a matrix, in the order of time, and the blend that suits them.
 *
 * @param values what each row brings to a consensus
 * @param errors the blend's absolute error on each row
 */
public record Window(Matrix matrix, Blend blend, double[] values, double[] errors) {
  /** With this many rows, the interval goes by the newer half alone, and so follows sooner. */
  private static final int ENOUGH_TO_HALVE = 400;

  /** Takes the rows, and the blend that was best before them. */
  public static Window of(Matrix matrix, Blend earlier) {
    Blend blend = earlier.toward(matrix);
    double[] blends = blend.ofRows(matrix);
    double[] errors = new double[matrix.rows()];
    Arrays.setAll(errors, row -> Math.abs(matrix.labels()[row] - blends[row]));
    return new Window(
        matrix, blend, Rule.Target.RECENT_RESIDUALS.values(matrix.labels(), blends), errors);
  }

  /** Returns an index of the rows. */
  public NeighborIndex index() {
    return new NeighborIndex(matrix, values, errors);
  }

  /**
   * Returns the interval that holds this share of the newest labels.
   *
   * @param nonNegative whether no earlier label was below 0
   */
  public Interval interval(Rule rule, double coverage, boolean nonNegative) {
    NeighborIndex index = index();
    int rows = matrix.rows();
    int from = rows >= ENOUGH_TO_HALVE ? rows / 2 : 0;
    Neighborhood[] others = new Neighborhood[rows - from];
    for (int row = from; row < rows; row++) {
      Neighborhood all = index.neighbors(matrix.row(row), rule.epsilon(), rule.quorum());
      others[row - from] = all.without(1, values[row], errors[row]);
    }
    return new Conformal(Arrays.copyOfRange(errors, from, rows), others, coverage)
        .narrowest()
        .suiting(
            Arrays.copyOfRange(matrix.labels(), from, rows),
            Arrays.copyOfRange(blend.ofRows(matrix), from, rows),
            others,
            coverage,
            nonNegative && Arrays.stream(matrix.labels()).allMatch(label -> label >= 0));
  }
}
