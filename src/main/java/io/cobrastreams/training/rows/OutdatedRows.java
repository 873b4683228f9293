package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Wording;
import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Cholesky;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.model.Scaling;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;

/**
 * Finds the old rows that follow another rule than today's. A fit draws from the whole history, so
 * a backfill of last year, or all that came before a change, would otherwise spoil every model.
 *
 * <p>A ridge regression is cheap enough to try every starting point: it learns from ever older
 * slices of the rows, and is tested on the newest. But it also fails where one rule bends, as
 * between summer and winter, so boosted trees with all rows must fall short too.
 */
public final class OutdatedRows {
  private static final int SLICES = 40;
  private static final int SLICES_TESTED = 4;
  private static final int MOST_ROWS = 20_000;
  private static final int MOST_COLUMNS = 200;
  private static final int ROWS_FOR_EACH_COLUMN = 5;

  /** Seasons and chance often favor fewer rows a little, so the old ones must double the error. */
  private static final double HARM = 2;

  /** Trees can set much of another rule apart, so they show less of its harm. */
  private static final double HARM_TO_TREES = 1.5;

  /** More rows are kept while they add no more than this to the least error. */
  private static final double HARMLESS = 1.02;

  private OutdatedRows() {}

  /**
   * Returns the time before which rows are better left out, if there is one.
   *
   * @param width how many of a row's features are plain numbers
   */
  public static OptionalLong before(List<Example> all, Scaling scaling, int width, long gap) {
    List<Example> rows =
        Sampling.evenly(
                all.stream().sorted(Comparator.comparingLong(Example::time).reversed()).toList(),
                MOST_ROWS)
            .stream()
            .map(
                row ->
                    new Example(
                        scaling.apply(row.features()),
                        scaling.target(row.features(), row.label()),
                        row.place(),
                        row.source()))
            .toList();
    int columns = Math.min(width, MOST_COLUMNS);
    double[][] table = standardized(rows, width - columns, width);
    int slice = Math.max(1, rows.size() / SLICES);
    int tested = SLICES_TESTED * slice;
    int first =
        (int) rows.stream().filter(row -> row.time() > rows.get(tested - 1).time() - gap).count();
    double[][] sums = new double[columns + 2][columns + 2];
    NavigableMap<Integer, Double> errors = new TreeMap<>();
    for (int from = first; from < rows.size(); from += slice) {
      int to = Math.min(rows.size(), from + slice);
      Algebra.addGram(sums, Arrays.copyOfRange(table, from, to));
      if (to - first >= ROWS_FOR_EACH_COLUMN * columns) {
        errors.put(to, error(sums, Arrays.copyOf(table, tested)));
      }
    }
    double least = errors.values().stream().min(Double::compare).orElse(0.0);
    if (errors.isEmpty() || !(errors.lastEntry().getValue() > HARM * least)) {
      return OptionalLong.empty();
    }
    int end =
        errors.descendingKeySet().stream()
            .filter(to -> errors.getOrDefault(to, least) <= HARMLESS * least)
            .findFirst()
            .orElseThrow();
    double without = Math.min(least, errorOfTrees(table, first, end, tested));
    return errorOfTrees(table, first, table.length, tested) > HARM_TO_TREES * without
        ? OptionalLong.of(rows.get(end - 1).time())
        : OptionalLong.empty();
  }

  private static double errorOfTrees(double[][] table, int from, int to, int tested) {
    return dataset(table, 0, tested).squaredError(new Boosting().fit(dataset(table, from, to), 1));
  }

  private static Dataset dataset(double[][] table, int from, int to) {
    int label = table[0].length - 1;
    return Dataset.ofRows(
        Arrays.stream(table, from, to)
            .map(row -> Arrays.copyOf(row, label))
            .toArray(double[][]::new),
        Arrays.stream(table, from, to).mapToDouble(row -> row[label]).toArray());
  }

  public static String warning(int count, long before) {
    return "The %s before %s predict the newest rows clearly worse than later ones do, and were left out. Their labels still count as history."
        .formatted(Wording.count(count, "row"), Instant.ofEpochMilli(before));
  }

  /** Returns, for each row, some of its features with a spread of 1, then a 1, then its label. */
  private static double[][] standardized(List<Example> rows, int from, int to) {
    double[][] table = new double[rows.size()][to - from + 2];
    for (int column = from; column < to; column++) {
      double mean = 0;
      double squares = 0;
      for (Example row : rows) {
        mean += row.features()[column] / rows.size();
      }
      for (Example row : rows) {
        squares += (row.features()[column] - mean) * (row.features()[column] - mean);
      }
      double spread = Math.sqrt(squares / rows.size());
      for (int row = 0; row < rows.size() && spread > 0; row++) {
        table[row][column - from] = (rows.get(row).features()[column] - mean) / spread;
      }
    }
    for (int row = 0; row < rows.size(); row++) {
      table[row][to - from] = 1;
      table[row][to - from + 1] = rows.get(row).label() - rows.get(0).label();
    }
    return table;
  }

  /** Takes the products of the table's columns with each other, summed over the rows to learn. */
  private static double error(double[][] sums, double[][] tested) {
    int label = sums.length - 1;
    double[][] gram =
        Arrays.stream(sums, 0, label)
            .map(line -> Arrays.copyOf(line, label))
            .toArray(double[][]::new);
    double[] weights =
        new Cholesky(gram, 1)
            .solve(Arrays.stream(sums, 0, label).mapToDouble(line -> line[label]).toArray());
    double squares = 0;
    for (double[] row : tested) {
      double miss = row[label] - Algebra.dot(weights, Arrays.copyOf(row, label));
      squares += miss * miss;
    }
    return squares;
  }
}
