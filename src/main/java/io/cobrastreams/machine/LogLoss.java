package io.cobrastreams.machine;

import java.util.Arrays;

/**
 * The loss of log-odds for a label of 0 or 1. Learners ask for it for every row in every round, so
 * it is read from a table: StrictMath would take most of a fit's time.
 */
public final class LogLoss {
  private static final int LIMIT = 24;
  private static final int STEPS = 256;

  private static final double[] PROBABILITIES = new double[2 * LIMIT * STEPS + 2];
  private static final double[] LOSSES = new double[PROBABILITIES.length];

  static {
    for (int i = 0; i < LOSSES.length; i++) {
      double odds = StrictMath.exp((double) i / STEPS - LIMIT);
      PROBABILITIES[i] = odds / (1 + odds);
      LOSSES[i] = StrictMath.log1p(odds);
    }
  }

  private LogLoss() {}

  /** Returns the probability of a 1, to about six digits. */
  public static double probability(double logOdds) {
    return read(PROBABILITIES, logOdds);
  }

  /** Returns the loss, to about six digits. */
  public static double of(double logOdds, double label) {
    double against = (1 - 2 * label) * logOdds;
    return against > LIMIT ? against : read(LOSSES, against);
  }

  /** Returns the log-odds of a 1 among some labels. They are finite even if all are alike. */
  public static double priorLogOdds(double[] labels) {
    double ones = Arrays.stream(labels).reduce(0, Double::sum);
    return StrictMath.log((ones + 0.5) / (labels.length - ones + 0.5));
  }

  private static double read(double[] table, double logOdds) {
    double place =
        ((logOdds < -LIMIT ? -LIMIT : logOdds > LIMIT ? LIMIT : logOdds) + LIMIT) * STEPS;
    int below = (int) place;
    return table[below] + (place - below) * (table[below + 1] - table[below]);
  }
}
