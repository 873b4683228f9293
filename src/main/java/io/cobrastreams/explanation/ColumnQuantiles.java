package io.cobrastreams.explanation;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * How each column is spread over the training rows. It holds cells, and no row.
 *
 * @param vectors the first has every column at its lowest quantile, and the last at its highest
 */
public record ColumnQuantiles(double[][] vectors) {
  private static final int MOST_QUANTILES = 64;
  private static final int FEWEST_QUANTILES = 8;
  private static final int MOST_ROWS = 4096;

  /** A wide table gets fewer quantiles and from fewer rows, so that neither outgrows these. */
  private static final int CELLS_KEPT = 8192;

  private static final int CELLS_SORTED = 200_000;

  /** Finds the quantiles of some vectors, which must be in a random order. */
  public static ColumnQuantiles of(ColumnGroups groups, List<double[]> rows) {
    int columns = Math.max(1, groups.count());
    int count = Math.max(FEWEST_QUANTILES, Math.min(MOST_QUANTILES, CELLS_KEPT / columns));
    int size =
        Math.min(
            rows.size(), Math.max(MOST_QUANTILES, Math.min(MOST_ROWS, CELLS_SORTED / columns)));
    double[][][] parts = new double[count][groups.count()][];
    double[][] cells = new double[size][];
    for (int g = 0; g < groups.count(); g++) {
      int group = g;
      Arrays.setAll(
          cells, row -> groups.part(rows.get((int) ((long) row * rows.size() / size)), group));
      Arrays.sort(cells, Arrays::compare);
      for (int quantile = 0; quantile < count; quantile++) {
        parts[quantile][group] = cells[middleOf(quantile, count, size)];
      }
    }
    return new ColumnQuantiles(Arrays.stream(parts).map(groups::joined).toArray(double[][]::new));
  }

  /**
   * Makes up rows as a Latin hypercube: each column is at the middle of each of {@code count} equal
   * slices once. So few rows drawn at random would be lopsided in most columns.
   */
  double[][] spread(ColumnGroups groups, int count, Random random) {
    double[][][] parts = new double[count][groups.count()][];
    int[] slices = IntStream.range(0, count).toArray();
    for (int group : groups.alphabetical()) {
      ArrayUtils.shuffle(slices, random);
      for (int row = 0; row < count; row++) {
        parts[row][group] =
            groups.part(vectors[middleOf(slices[row], count, vectors.length)], group);
      }
    }
    return Arrays.stream(parts).map(groups::joined).toArray(double[][]::new);
  }

  private static int middleOf(int slice, int slices, int size) {
    return (2 * slice + 1) * size / (2 * slices);
  }
}
