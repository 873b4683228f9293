package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The residuals of a matrix's rows, from which a query's closest neighbors give it a distribution.
 * They say how their residuals rank among all, and all rows say what those ranks are worth. So few
 * neighbors leave the pooled distribution nearly as it is, and quantiles cannot cross.
 */
public final class ResidualDistribution {
  private static final int BINS = 40;

  /** Epsilon is halved for as long as it leaves this many neighbors. */
  private static final int ENOUGH_NEIGHBORS = 200;

  private static final int MOST_HALVINGS = 6;

  /** How many neighbors' worth of weight the pooled distribution has. */
  private static final double PRIOR_WEIGHT = 200;

  private final NeighborIndex index;
  private final Rule rule;
  private final double[] sorted;
  private final byte[] bins;

  /** Takes one residual for each row of the index's matrix. */
  public ResidualDistribution(NeighborIndex index, Rule rule, double[] residuals) {
    this.index = index;
    this.rule = rule;
    int[] order =
        IntStream.range(0, residuals.length)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> residuals[row]))
            .mapToInt(Integer::intValue)
            .toArray();
    sorted = Arrays.stream(order).mapToDouble(row -> residuals[row]).toArray();
    bins = new byte[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      bins[order[rank]] = (byte) ((long) rank * BINS / order.length);
    }
  }

  /** Returns the residual at a level from 0 to 1, among all rows. */
  public double pooled(double level) {
    double place = Math.max(0, Math.min(sorted.length - 1, level * (sorted.length + 1) - 1));
    double below = sorted[(int) place];
    return below + (place - (int) place) * (sorted[(int) Math.ceil(place)] - below);
  }

  /** Returns the same function for the neighbors of a query with these outputs. */
  public DoubleUnaryOperator near(double[] query) {
    double epsilon = rule.epsilon();
    for (int halved = 0;
        halved < MOST_HALVINGS
            && index.neighbors(query, epsilon / 2, rule.quorum()).count() >= ENOUGH_NEIGHBORS;
        halved++) {
      epsilon /= 2;
    }
    double[] upTo = new double[BINS + 1];
    index.forEachNeighbor(query, epsilon, rule.quorum(), row -> upTo[bins[row] + 1]++);
    for (int bin = 1; bin <= BINS; bin++) {
      upTo[bin] += upTo[bin - 1] + PRIOR_WEIGHT / BINS;
    }
    return level -> {
      double mark = level * upTo[BINS];
      int found = Arrays.binarySearch(upTo, mark);
      int bin = Math.min(BINS - 1, found >= 0 ? found : -found - 2);
      return pooled((bin + (mark - upTo[bin]) / (upTo[bin + 1] - upTo[bin])) / BINS);
    };
  }
}
