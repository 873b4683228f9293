package io.cobrastreams.machine.encoding;

import java.util.Arrays;

/**
 * Target encoding of one column. Each key's mean label is drawn toward that of its coarser key, a
 * model's toward its make's, and the coarsest toward the mean of all rows.
 */
final class KeyMeans {
  private static final double LEAST_PRIOR_ROWS = 0.3;
  private static final double MOST_PRIOR_ROWS = 100;

  private KeyMeans() {}

  /**
   * Writes how far each key's mean lies from its coarser one's.
   *
   * @param keys for each part from the finest, each row's key or -1
   */
  static void fit(int[][] keys, double[] labels, int[] rows, double[] steps) {
    double mean =
        Arrays.stream(rows).mapToDouble(row -> labels[row]).reduce(0, Double::sum) / rows.length;
    double[] rest = Arrays.stream(rows).mapToDouble(row -> labels[row] - mean).toArray();
    for (int part = keys.length - 1; part >= 0; part--) {
      int[] own = keys[part];
      var range = Arrays.stream(own).filter(key -> key >= 0).summaryStatistics();
      if (range.getCount() > 0) {
        fitPart(
            Arrays.stream(rows).map(row -> own[row]).toArray(),
            range.getMin(),
            range.getMax() + 1,
            rest,
            steps);
      }
    }
  }

  /** The prior counts for as many rows as the variance within keys is times that between them. */
  private static void fitPart(int[] keys, int from, int to, double[] rest, double[] steps) {
    double[] sums = new double[to - from];
    int[] counts = new int[to - from];
    double squares = 0;
    int rows = 0;
    for (int i = 0; i < keys.length; i++) {
      if (keys[i] >= 0) {
        sums[keys[i] - from] += rest[i];
        counts[keys[i] - from]++;
        squares += rest[i] * rest[i];
        rows++;
      }
    }
    double explained = 0;
    int seen = 0;
    for (int key = 0; key < sums.length; key++) {
      explained += sums[key] * sums[key] / Math.max(1, counts[key]);
      seen += Math.min(1, counts[key]);
    }
    double within = (squares - explained) / (rows - seen);
    double between = squares / rows - within;
    double prior =
        rows > seen && between > 0
            ? Math.max(LEAST_PRIOR_ROWS, Math.min(MOST_PRIOR_ROWS, within / between))
            : MOST_PRIOR_ROWS;
    for (int key = 0; key < sums.length; key++) {
      steps[from + key] = sums[key] / (counts[key] + prior);
    }
    for (int i = 0; i < keys.length; i++) {
      rest[i] -= keys[i] < 0 ? 0 : steps[keys[i]];
    }
  }
}
