package io.cobrastreams.evaluation;

import java.util.Collection;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The errors of some forecast steps, summed up. */
public final class ForecastScore {
  private long steps;
  private long scaledSteps;
  private double scaledErrors;
  private double pinball;
  private double size;
  private double excess;
  private long covered;
  private long inBand;

  /**
   * What was said of one step.
   *
   * @param median what MASE judges
   * @param quantile the label at each level
   * @param lower with the next, the interval; NaN for a forecast that has none
   */
  record Said(
      double mean, double median, DoubleUnaryOperator quantile, double lower, double upper) {
    static Said point(double value) {
      return new Said(value, value, level -> value, Double.NaN, Double.NaN);
    }
  }

  /** Takes the entity's mean change in a season, which is 0 if it has none. */
  void add(Said said, double label, double scale, List<Double> levels) {
    steps++;
    scaledSteps += scale > 0 ? 1 : 0;
    scaledErrors += scale > 0 ? Math.abs(label - said.median) / scale : 0;
    for (double level : levels) {
      double miss = label - said.quantile.applyAsDouble(level);
      pinball += 2 * miss * (miss > 0 ? level : level - 1) / levels.size();
    }
    size += Math.abs(label);
    excess += said.mean - label;
    covered += said.lower <= label && label <= said.upper ? 1 : 0;
    inBand +=
        said.quantile.applyAsDouble(0.1) <= label && label <= said.quantile.applyAsDouble(0.9)
            ? 1
            : 0;
  }

  ForecastScore plus(ForecastScore other) {
    ForecastScore sum = new ForecastScore();
    sum.steps = steps + other.steps;
    sum.scaledSteps = scaledSteps + other.scaledSteps;
    sum.scaledErrors = scaledErrors + other.scaledErrors;
    sum.pinball = pinball + other.pinball;
    sum.size = size + other.size;
    sum.excess = excess + other.excess;
    sum.covered = covered + other.covered;
    sum.inBand = inBand + other.inBand;
    return sum;
  }

  /** Adds up some scores. */
  public static ForecastScore sum(Collection<ForecastScore> scores) {
    return scores.stream().reduce(new ForecastScore(), ForecastScore::plus);
  }

  public long steps() {
    return steps;
  }

  /** Returns the median's mean absolute error, over each entity's mean change in a season. */
  public double mase() {
    return scaledErrors / (double) scaledSteps;
  }

  /** Returns twice the quantiles' mean pinball loss, over the sum of the labels' sizes. */
  public double quantileLoss() {
    return pinball / size;
  }

  /** Returns by what share of the labels the means were too high. */
  public double bias() {
    return excess / size;
  }

  /** Returns the share of the labels that lay in their interval. */
  public double coverage() {
    return (double) covered / (double) steps;
  }

  /** Returns the share that lay from the quantile 0.1 to the quantile 0.9. */
  public double bandCoverage() {
    return (double) inBand / (double) steps;
  }
}
