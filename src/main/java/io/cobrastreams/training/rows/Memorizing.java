package io.cobrastreams.training.rows;

import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Moments;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Tells whether a model's outputs hold the labels' own noise, as they do on rows that it was fitted
 * on. Doing well is no sign of that, since the model may have learned from far more rows.
 *
 * @param outputs the model's
 * @param honest those of machines that had not seen the row
 */
public record Memorizing(double[] labels, double[] outputs, double[] honest) {
  private static final double CLEARLY = 3; // standard errors

  /** A change is sought at every place, so chance gets further. */
  private static final double CLEARLY_AT_SOME_PLACE = 4;

  private static final int FEWEST_ROWS = 20;

  /** Errors are cut off at this quantile, so that a few unseen rows cannot hide many seen ones. */
  private static final double CLIPPED_FROM = 0.7;

  /** An error is wiped out if less than this share of it is left. */
  private static final double WIPED_OUT = 0.15;

  private static final double MOST_WIPED_OUT = 0.6;

  /** No row counts for more than the one with this rank among the honest errors. */
  private static final int HEAVIEST = 10;

  /** Tells whether the model seems to have been fitted on many of the rows. */
  public boolean shows() {
    return labelsLieBeyond() > CLEARLY || shareWipedOut() > MOST_WIPED_OUT;
  }

  /**
   * A fit moves part of the way to each label, so labels lie beyond the model, seen from the honest
   * machines. For a model that is merely better they lie around it, and for others short of it.
   */
  private double labelsLieBeyond() {
    double[] sizes = each(row -> Math.abs(labels[row] - outputs[row]));
    Arrays.sort(sizes);
    double limit = sizes[(int) (CLIPPED_FROM * sizes.length)];
    double[] errors =
        apartFromOutputs(row -> Math.max(-limit, Math.min(limit, labels[row] - outputs[row])));
    double[] sides = apartFromOutputs(row -> Math.signum(outputs[row] - honest[row]));
    double[] products = each(row -> errors[row] * sides[row]);
    Moments moments = Moments.of(products);
    double spread =
        Math.max(moments.deviation(), Math.sqrt(varianceByRuns(centeredSums(products))));
    return moments.mean() / spread * Math.sqrt(labels.length);
  }

  /** Takes out a line in the outputs, since a model that is too timid has labels beyond it too. */
  private double[] apartFromOutputs(IntToDoubleFunction figure) {
    double[] values = each(figure);
    Moments spread = Moments.of(outputs);
    double[] line = spread.deviation() > 0 ? spread.standardize(outputs) : each(row -> 0);
    double mean = Moments.of(values).mean();
    double slope = Algebra.dot(values, line) / values.length;
    return each(row -> values[row] - mean - slope * line[row]);
  }

  /** A model that has learned rows by heart leaves nothing of the honest machines' errors. */
  private double shareWipedOut() {
    double[] sizes = each(row -> Math.abs(labels[row] - honest[row]));
    double cap = Arrays.stream(sizes).sorted().toArray()[Math.max(0, sizes.length - HEAVIEST)];
    double all = 0;
    double wipedOut = 0;
    for (int row = 0; row < sizes.length; row++) {
      double weight = Math.min(cap, sizes[row]) * Math.min(cap, sizes[row]);
      all += weight;
      wipedOut += Math.abs(labels[row] - outputs[row]) < WIPED_OUT * sizes[row] ? weight : 0;
    }
    return wipedOut / all;
  }

  /**
   * For rows in the order of time, returns the last place at which the model gets clearly worse
   * beside the honest machines, as where its training rows end; or 0.
   */
  public int lastWorsening() {
    double[] shares =
        each(
            row -> {
              double own = Math.abs(labels[row] - outputs[row]);
              double both = own + Math.abs(labels[row] - honest[row]);
              return both > 0 ? own / both : 0.5;
            });
    int start = 0;
    for (int rise = riseIn(shares); rise > 0; ) {
      start += rise;
      rise = riseIn(Arrays.copyOfRange(shares, start, shares.length));
    }
    return start;
  }

  private static double[] centeredSums(double[] series) {
    int n = series.length;
    double mean = Moments.of(series).mean();
    double[] sums = new double[n + 1];
    for (int at = 0; at < n; at++) {
      sums[at + 1] = sums[at] + series[at] - mean;
    }
    return sums;
  }

  /** Rows that follow each other are alike, so a row's variance is taken from runs of them. */
  private static double varianceByRuns(double[] sums) {
    int n = sums.length - 1;
    int run = (int) Math.sqrt(n);
    double squares = 0;
    for (int at = 0; at + 2 * run <= n; at++) {
      double step = sums[at + 2 * run] - 2 * sums[at + run] + sums[at];
      squares += step * step / (2 * run) / (n - 2 * run + 1);
    }
    return squares;
  }

  private static int riseIn(double[] series) {
    int n = series.length;
    double[] sums = centeredSums(series);
    double variance = varianceByRuns(sums);
    int best = 0;
    double toBeat = CLEARLY_AT_SOME_PLACE;
    for (int place = FEWEST_ROWS; place <= n - FEWEST_ROWS; place++) {
      double score = -sums[place] / Math.sqrt(variance * place * (n - place) / n);
      if (score > toBeat) {
        best = place;
        toBeat = score;
      }
    }
    return best;
  }

  /** Returns the same evidence from a place on. */
  public Memorizing from(int start) {
    return new Memorizing(
        Arrays.copyOfRange(labels, start, labels.length),
        Arrays.copyOfRange(outputs, start, labels.length),
        Arrays.copyOfRange(honest, start, labels.length));
  }

  private double[] each(IntToDoubleFunction figure) {
    return IntStream.range(0, labels.length).mapToDouble(figure).toArray();
  }
}
