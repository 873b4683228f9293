package io.cobrastreams.machine.linear;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.Projection;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * The intercept plus the sum of a projection, whose scales are the coefficients.
 *
 * @param lows with the next, the least and most that each term may add; empty for no bounds
 */
public record LinearMachine(double intercept, Projection terms, double[] lows, double[] highs)
    implements Machine {
  public LinearMachine {
    if (lows.length != highs.length || (lows.length > 0 && lows.length != terms.size())) {
      throw new IllegalArgumentException("the bounds do not suit the terms");
    }
  }

  /** Makes a machine that follows its features however far they go. */
  public LinearMachine(double intercept, Projection terms) {
    this(intercept, terms, new double[0], new double[0]);
  }

  /**
   * Returns a way to make machines follow a feature only as far beyond its range in some rows as
   * that range is wide. A column that hardly varied there can have any coefficient.
   */
  static UnaryOperator<LinearMachine> boundedBy(Dataset rows) {
    double[] least = new double[rows.width()];
    double[] most = new double[rows.width()];
    for (int column = 0; column < least.length; column++) {
      double min = Double.POSITIVE_INFINITY;
      double max = Double.NEGATIVE_INFINITY;
      for (double value : rows.column(column)) {
        min = value < min ? value : min;
        max = value > max ? value : max;
      }
      least[column] = min - (max - min);
      most[column] = max + (max - min);
    }
    return machine -> {
      Projection terms = machine.terms;
      double[] lows = new double[terms.size()];
      double[] highs = new double[terms.size()];
      Arrays.setAll(
          lows, term -> Math.min(terms.coordinate(term, least), terms.coordinate(term, most)));
      Arrays.setAll(
          highs, term -> Math.max(terms.coordinate(term, least), terms.coordinate(term, most)));
      return new LinearMachine(machine.intercept, terms, lows, highs);
    };
  }

  @Override
  public double predict(double[] features) {
    double sum = 0;
    for (int term = 0; term < terms.size(); term++) {
      double value = terms.coordinate(term, features);
      if (lows.length > 0 && (value < lows[term] || value > highs[term])) {
        value = value < lows[term] ? lows[term] : highs[term];
      }
      sum += value;
    }
    return intercept + sum;
  }
}
