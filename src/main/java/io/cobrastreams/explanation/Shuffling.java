package io.cobrastreams.explanation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Measures permutation importance, on as many rows as cost a small part of a fit. */
public final class Shuffling {
  private static final int PREDICTIONS_PER_ROW = 2;
  private static final int FEWEST_PREDICTIONS = 1000;
  private static final int MOST_PREDICTIONS = 20_000;
  private static final int FEWEST_ROWS = 10;

  /**
   * A row that some machines have not seen.
   *
   * @param stratum its class, so that a rare one is among the rows tried; 0 for a number
   * @param loss what those machines lose on this row's label, given a vector
   */
  public record UnseenRow(double[] vector, int stratum, ToDoubleFunction<double[]> loss) {}

  private Shuffling() {}

  /** Returns how many rows to try, after a fit on so many. */
  public static int rowsWanted(ColumnGroups groups, int fitted) {
    long predictions =
        Math.max(
            FEWEST_PREDICTIONS, Math.min(MOST_PREDICTIONS, (long) PREDICTIONS_PER_ROW * fitted));
    return (int) Math.max(FEWEST_ROWS, predictions / (groups.count() + 1));
  }

  /** Returns each column's rise in mean loss. The rows must be in a random order. */
  public static double[] rises(ColumnGroups groups, List<UnseenRow> rows, int wanted) {
    Map<Integer, List<UnseenRow>> strata = new TreeMap<>();
    rows.forEach(row -> strata.computeIfAbsent(row.stratum, unused -> new ArrayList<>()).add(row));
    Random random = new Random(0);
    int[] columns = groups.alphabetical();
    double[] rises = new double[columns.length];
    for (List<UnseenRow> stratum : strata.values()) {
      int tried = Math.min(stratum.size(), Math.max(1, wanted / strata.size()));
      double weight = (double) stratum.size() / tried / rows.size();
      for (UnseenRow row : stratum.subList(0, tried)) {
        double loss = row.loss.applyAsDouble(row.vector);
        for (int group : columns) {
          double[] donor = rows.get(random.nextInt(rows.size())).vector;
          double[] shuffled = groups.with(row.vector, group, groups.part(donor, group));
          if (shuffled != row.vector) {
            rises[group] += weight * (row.loss.applyAsDouble(shuffled) - loss);
          }
        }
      }
    }
    return rises;
  }

  /** Returns the columns by their rises, the largest first. */
  static List<Importance> ranked(List<String> columns, double[] rises) {
    double total = Arrays.stream(rises).filter(rise -> rise > 0).reduce(0, Double::sum);
    return IntStream.range(0, rises.length)
        .mapToObj(
            c -> new Importance(columns.get(c), rises[c], rises[c] > 0 ? rises[c] / total : 0))
        .sorted(Comparator.comparingDouble(Importance::rise).reversed())
        .toList();
  }
}
