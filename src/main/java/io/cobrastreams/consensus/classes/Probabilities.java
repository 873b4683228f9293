package io.cobrastreams.consensus.classes;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Arithmetic on the probabilities of classes, which are known by their places. */
public final class Probabilities {
  private Probabilities() {}

  /** Scales numbers so that they add up to 1, and returns them. */
  public static double[] normalize(double[] shares) {
    double sum = 0;
    for (double share : shares) {
      sum += share;
    }
    for (int c = 0; c < shares.length; c++) {
      shares[c] /= sum;
    }
    return shares;
  }

  /** Returns the place of the likeliest class; of equals, the first. */
  public static int likeliest(double[] probabilities) {
    int best = 0;
    for (int c = 1; c < probabilities.length; c++) {
      best = probabilities[c] > probabilities[best] ? c : best;
    }
    return best;
  }

  /**
   * Returns the conformal threshold: the classes that are at least this likely hold the true one in
   * a share of the rows. No other rule gives smaller sets on average (Sadinle, Lei and Wasserman,
   * 2019).
   *
   * @param predicted each row's probabilities, made without its label
   * @param weights for each class, how many rows of the stream one of its rows stands for
   */
  public static double threshold(
      double[][] predicted, double[] labels, double[] weights, double coverage) {
    double[] given = new double[labels.length];
    Arrays.setAll(given, row -> predicted[row][(int) labels[row]]);
    double total = Arrays.stream(labels).map(c -> weights[(int) c]).reduce(0, Double::sum);
    double wanted = coverage * (total + total / labels.length);
    double held = 0;
    for (int row :
        IntStream.range(0, given.length)
            .boxed()
            .sorted(Comparator.comparingDouble(each -> -given[each]))
            .toList()) {
      held += weights[(int) labels[row]];
      if (held >= wanted) {
        return given[row];
      }
    }
    return 0;
  }
}
