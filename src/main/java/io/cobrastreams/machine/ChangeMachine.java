package io.cobrastreams.machine;

import java.util.Arrays;

/**
 * A machine that predicts the change from one of its features, such as the last label. Trees and
 * kernels cannot leave the range that they were fitted on, and a series often does.
 *
 * @param base the place of that feature
 * @param levels the places of the features that are measured from it too
 */
public record ChangeMachine(int base, int[] levels, Machine change) implements Machine {
  /** Returns a learner that gives another the changes to learn. */
  public static Learner learner(int base, int[] levels, Learner inner) {
    int[] others = Arrays.stream(levels).filter(level -> level != base).toArray();
    return inner.adapted(
        data -> {
          double[][] columns = new double[data.width()][];
          Arrays.setAll(columns, data::column);
          for (int level : others) {
            columns[level] = minus(columns[level], columns[base]);
          }
          return data.with(columns, minus(data.labels(), columns[base]));
        },
        change -> new ChangeMachine(base, others, change));
  }

  @Override
  public double predict(double[] features) {
    double[] changes = features.clone();
    for (int level : levels) {
      changes[level] -= features[base];
    }
    return features[base] + change.predict(changes);
  }

  private static double[] minus(double[] values, double[] bases) {
    double[] differences = new double[values.length];
    Arrays.setAll(differences, row -> values[row] - bases[row]);
    return differences;
  }
}
