package io.cobrastreams.consensus.classes;

import java.util.Arrays;

/**
 * Turns a machine's output for an indicator into log-odds, so that any regressor can vote on
 * classes. A forest's share of votes wants its logit, and a least-squares fit, which strays past 0
 * and 1, wants a straight line, as in Platt's scaling. This is a rising mix of the two.
 *
 * @param rate the indicator's mean, toward which an output is drawn before its logit is taken
 */
public record Link(double intercept, double slope, double bend, double rate) {
  /** No machine is surer than this: about one in ten million. */
  private static final double SUREST = 16;

  private static final double SMOOTHING = 0.03;

  /** The logit's slope at one half, which puts the two parts on one scale. */
  private static final double STEEPNESS = 4;

  private static final double PULL = 0.25;
  private static final double PULL_ON_OFFSETS = 0.02;

  public Link {
    if (!Double.isFinite(intercept + slope + bend) || !(rate > 0 && rate < 1)) {
      throw new IllegalArgumentException("a link's parameters are out of range");
    }
  }

  /** Fits the link on a machine's outputs for rows that it had not seen. */
  public static Link fit(double[] outputs, double[] indicator) {
    double rate = rateOf(indicator);
    double[][] evidence =
        Arrays.stream(outputs)
            .mapToObj(output -> new double[] {0, 0, STEEPNESS * output, logit(output, rate)})
            .toArray(double[][]::new);
    ClassBlend plainLogit = new ClassBlend(new double[] {0, 1}, new double[2]);
    ClassBlend best =
        new ClassBlendFit(evidence, indicator, plainLogit, PULL, PULL_ON_OFFSETS).best();
    return new Link(
        best.offsets()[1] - best.offsets()[0],
        STEEPNESS * best.weights()[0],
        best.weights()[1],
        rate);
  }

  /** Returns the link for a machine whose outputs are log-odds already. */
  public static Link none(double[] indicator) {
    return new Link(0, 1, 0, rateOf(indicator));
  }

  /** Returns this link with so much added to its log-odds. */
  public Link shifted(double logOdds) {
    return logOdds == 0 ? this : new Link(intercept + logOdds, slope, bend, rate);
  }

  /** Returns the log-odds of the rate, which stand in for a machine that fails. */
  public double baseLogOdds() {
    return StrictMath.log(rate / (1 - rate));
  }

  /** Returns the log-odds for an output. */
  public double of(double output) {
    double logOdds = intercept + slope * output + (bend == 0 ? 0 : bend * logit(output, rate));
    return Math.max(-SUREST, Math.min(SUREST, logOdds));
  }

  private static double logit(double output, double rate) {
    double share = Math.max(0, Math.min(1, output));
    return StrictMath.log((share + SMOOTHING * rate) / (1 - share + SMOOTHING * (1 - rate)));
  }

  private static double rateOf(double[] indicator) {
    return (Arrays.stream(indicator).reduce(0, Double::sum) + 0.5) / (indicator.length + 1);
  }
}
