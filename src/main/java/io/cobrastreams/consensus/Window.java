package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The newest rows of a matrix, in the order of time, and the blend that suits them.
 *
 * @param blends the blend of each row
 * @param values what each row brings to a consensus
 * @param errors the blend's absolute error on each row, in its spreads
 */
public record Window(
    Matrix matrix, Blend blend, double[] blends, double[] values, double[] errors) {
  /** Fewer rows than this say too little of a quantile. */
  private static final int LEAST_RECENT = 200;

  /** Takes the rows, the blend that was best before them, and whether the model is of format 2. */
  public static Window of(Matrix matrix, Blend earlier, boolean released) {
    Blend blend = released ? earlier.towardAsReleased(matrix) : earlier.toward(matrix);
    double[] blends = blend.ofRows(matrix);
    double[] errors = new double[matrix.rows()];
    Arrays.setAll(errors, row -> Math.abs(matrix.labels()[row] - blends[row]) / matrix.spread(row));
    return new Window(
        matrix,
        blend,
        blends,
        Rule.Target.RECENT_RESIDUALS.values(matrix.labels(), blends),
        errors);
  }

  /** Returns an index of the rows. */
  public NeighborIndex index() {
    return new NeighborIndex(matrix, values, errors);
  }

  /**
   * Returns the interval that holds this share of the labels: of all, of the newest half and of the
   * newest quarter. So it widens soon after errors grow, and narrows only once calm has lasted.
   *
   * @param index what {@link #index} returned
   * @param nonNegative whether no earlier label was below 0
   */
  public Interval interval(NeighborIndex index, Rule rule, double coverage, boolean nonNegative) {
    int rows = matrix.rows();
    Neighborhood[] others = new Neighborhood[rows];
    for (int row = 0; row < rows; row++) {
      Neighborhood all = index.neighbors(matrix.row(row), rule.epsilon(), rule.quorum());
      others[row] = all.without(1, values[row], errors[row]);
    }
    double[] labels = matrix.labels();
    boolean floored = nonNegative && Arrays.stream(labels).allMatch(label -> label >= 0);
    if (matrix.spreads().length > 0) {
      labels =
          IntStream.range(0, rows)
              .mapToDouble(
                  row -> blends[row] + (matrix.labels()[row] - blends[row]) / matrix.spread(row))
              .toArray();
    }
    Interval whole =
        new Conformal(errors, others, coverage)
            .narrowest()
            .suiting(labels, blends, others, coverage, floored);
    double[] reaches = new double[rows];
    for (int row = 0; row < rows; row++) {
      reaches[row] = whole.factorToHold(labels[row], blends[row], others[row]);
    }
    double factor = 1;
    for (int recent : new int[] {rows / 2, rows / 4}) {
      if (recent >= LEAST_RECENT) {
        factor =
            Math.max(
                factor,
                Conformal.quantile(Arrays.copyOfRange(reaches, rows - recent, rows), coverage));
      }
    }
    return whole.widened(factor);
  }
}
