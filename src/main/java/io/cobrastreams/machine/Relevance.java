package io.cobrastreams.machine;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Screens wide data, where most columns are noise that costs time and accuracy. */
public final class Relevance {
  private static final int SLICES = 5;
  private static final int MAX_ROWS = 10_000;

  private Relevance() {}

  /** Returns, in order, the columns that say most about the label by themselves. */
  public static int[] topColumns(Dataset all, int limit) {
    int[] varying = all.standardizing().columns();
    if (varying.length <= limit) {
      return varying;
    }
    Dataset data = all.sample(MAX_ROWS);
    double[] labels = Moments.of(data.labels()).standardize(data.labels());
    double[] scores = new double[data.width()];
    for (int column : varying) {
      scores[column] = score(data.column(column), labels);
    }
    return Arrays.stream(varying)
        .boxed()
        .sorted(Comparator.comparingDouble(column -> -scores[column]))
        .limit(limit)
        .mapToInt(Integer::intValue)
        .sorted()
        .toArray();
  }

  /** Adds what a straight line explains to what a step for each fifth of the values does. */
  private static double score(double[] column, double[] labels) {
    double[] sorted = column.clone();
    Arrays.sort(sorted);
    double[] edges =
        IntStream.range(1, SLICES).mapToDouble(s -> sorted[s * sorted.length / SLICES]).toArray();
    double[] sums = new double[SLICES];
    int[] counts = new int[SLICES];
    for (int row = 0; row < column.length; row++) {
      int slice = 0;
      for (double edge : edges) {
        slice += column[row] > edge ? 1 : 0;
      }
      sums[slice] += labels[row];
      counts[slice]++;
    }
    double line = Algebra.dot(Moments.of(column).standardize(column), labels);
    double explained = line * line / column.length;
    for (int slice = 0; slice < SLICES; slice++) {
      explained += sums[slice] * sums[slice] / Math.max(1, counts[slice]);
    }
    return explained;
  }
}
