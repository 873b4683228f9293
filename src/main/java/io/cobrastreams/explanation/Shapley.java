package io.cobrastreams.explanation;

import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Estimates Shapley values by walking from a few background rows to a record, one column at a time.
 * Each walk is also made in the reverse order, which shares an interaction of two columns evenly.
 * The walks are fixed, so a record always gets the same values.
 */
final class Shapley {
  /** About how often a function is called for one record, unless one pair of walks takes more. */
  private static final int STEPS = 80;

  private static final int MOST_BACKGROUNDS = 8;

  private final ColumnGroups groups;
  private final double[][] backgrounds;
  private final int[][] orders;
  private final double[][] probes;

  /** Each column's mean value over the training rows, and its mean distance from that. */
  record Usual(double[] means, double[] spreads) {}

  Shapley(ColumnGroups groups, ColumnQuantiles quantiles) {
    this.groups = groups;
    Random random = new Random(0);
    int count = Math.max(1, Math.min(MOST_BACKGROUNDS, STEPS / Math.max(1, 2 * groups.count())));
    backgrounds = quantiles.spread(groups, count, random);
    probes = quantiles.spread(groups, quantiles.vectors().length, random);
    orders = new int[count][];
    for (int walk = 0; walk < count; walk++) {
      orders[walk] = groups.alphabetical();
      ArrayUtils.shuffle(orders[walk], random);
    }
  }

  /** Returns how far each column takes a function from the backgrounds to a vector. */
  double[] values(ToDoubleFunction<double[]> function, double[] vector) {
    int columns = groups.count();
    double[][] parts = new double[columns][];
    Arrays.setAll(parts, group -> groups.part(vector, group));
    double end = function.applyAsDouble(vector);
    double[] values = new double[columns];
    for (int walk = 0; walk < backgrounds.length; walk++) {
      double start = function.applyAsDouble(backgrounds[walk]);
      for (boolean reverse : new boolean[] {false, true}) {
        double[] at = backgrounds[walk];
        double before = start;
        for (int step = 0; step < columns; step++) {
          int group = orders[walk][reverse ? columns - 1 - step : step];
          double[] next = groups.with(at, group, parts[group]);
          if (next != at) {
            double after = step == columns - 1 ? end : function.applyAsDouble(next);
            values[group] += (after - before) / (2 * backgrounds.length);
            before = after;
            at = next;
          }
        }
      }
    }
    return values;
  }

  /**
   * Measures the usual values. With their means taken off, values no longer depend on which few
   * backgrounds there are, as far as the function is a sum of one effect for each column.
   */
  Usual usual(ToDoubleFunction<double[]> function) {
    double[][] all =
        Arrays.stream(probes).map(probe -> values(function, probe)).toArray(double[][]::new);
    double[] means = new double[groups.count()];
    double[] spreads = new double[means.length];
    for (int group = 0; group < means.length; group++) {
      for (double[] values : all) {
        means[group] += values[group] / all.length;
      }
      for (double[] values : all) {
        spreads[group] += Math.abs(values[group] - means[group]) / all.length;
      }
    }
    return new Usual(means, spreads);
  }
}
