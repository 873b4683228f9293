package io.cobrastreams.machine;

import java.util.Arrays;

/**
 * A machine that predicts the change from a simpler one's output, such as the last label or a
 * linear fit. Trees and kernels cannot leave the range that they were fitted on, and a series often
 * does.
 *
 * @param anchor the place at which {@code change} is shown that output, or {@link #NO_ANCHOR}
 * @param levels the places of the features that are measured from it too
 */
public record ChangeMachine(Machine base, int anchor, int[] levels, Machine change)
    implements Machine {
  public static final int NO_ANCHOR = -1;

  /** Returns a learner that gives another the changes from one feature to learn. */
  public static Learner learner(int column, int[] levels, Learner inner) {
    Machine base = new ColumnMachine(column);
    return inner.adapted(
        data -> changes(data, data.column(column), column, levels),
        change -> new ChangeMachine(base, column, levels, change));
  }

  /** Returns some rows as {@code change} sees them, given the base's outputs. */
  static Dataset changes(Dataset data, double[] bases, int anchor, int[] levels) {
    double[][] columns = new double[data.width()][];
    Arrays.setAll(columns, data::column);
    for (int level : levels) {
      columns[level] = minus(columns[level], bases);
    }
    if (anchor != NO_ANCHOR) {
      columns[anchor] = bases;
    }
    return data.with(columns, minus(data.labels(), bases));
  }

  @Override
  public double predict(double[] features) {
    double start = base.predict(features);
    double[] changes = features.clone();
    for (int level : levels) {
      changes[level] -= start;
    }
    if (anchor != NO_ANCHOR) {
      changes[anchor] = start;
    }
    return start + change.predict(changes);
  }

  private static double[] minus(double[] values, double[] bases) {
    double[] differences = new double[values.length];
    Arrays.setAll(differences, row -> values[row] - bases[row]);
    return differences;
  }
}
