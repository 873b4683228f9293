package io.cobrastreams.explanation;

import io.cobrastreams.explanation.Shapley.Usual;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits one model's predictions among its columns. Thread-safe. It prepares itself when first
 * asked, so a model that explains nothing pays nothing.
 */
public final class Explainer {
  private static final double SUREST = 1e-12;

  /** Below this difference of log-odds, a quotient by it is mostly rounding. */
  private static final double TINY = 1e-6;

  private static final int NUMBER = -1;

  private final ColumnGroups groups;
  private final List<String> names;
  private final ColumnQuantiles quantiles;
  private final Map<Integer, Usual> usualByClass = new ConcurrentHashMap<>();
  private volatile @Nullable Shapley shapley;

  /**
   * The machines' blend as a function of a vector: a number, or the log-odds of one class.
   *
   * @param fitted the blend as it was fitted
   * @param serving the one that made the prediction, whose weights a live matrix may have moved
   */
  public record Blends(ToDoubleFunction<double[]> fitted, ToDoubleFunction<double[]> serving) {}

  /** Takes the quantiles of the model's training rows. */
  public Explainer(ColumnGroups groups, ColumnQuantiles quantiles) {
    if (quantiles.vectors().length == 0
        || Arrays.stream(quantiles.vectors()).anyMatch(vector -> vector.length < groups.width())) {
      throw new IllegalArgumentException("the quantiles do not suit the features");
    }
    this.groups = groups;
    this.quantiles = quantiles;
    names = groups.names();
  }

  /** Returns the names that contributions have: the features', and then those of history. */
  public List<String> columns() {
    return names;
  }

  public ColumnQuantiles quantiles() {
    return quantiles;
  }

  /** Explains a number. */
  public Explanation ofNumber(Blends blends, double[] vector, double meanLabel, double prediction) {
    return named(shares(NUMBER, blends, vector, prediction - meanLabel), 1, meanLabel, prediction);
  }

  /**
   * Explains the probability of the class at a place. Effects add up in log-odds far more nearly
   * than in probabilities, so they are found there, and then all scaled by one factor.
   */
  public Explanation ofClass(
      Blends blends, double[] vector, int place, double rate, double probability) {
    double gap = logOdds(probability) - logOdds(rate);
    double slope = Math.abs(gap) < TINY ? rate * (1 - rate) : (probability - rate) / gap;
    return named(shares(place, blends, vector, gap), slope, rate, probability);
  }

  /** Returns a probability's log-odds, which are always finite. */
  public static double logOdds(double probability) {
    return StrictMath.log(Math.max(SUREST, probability) / Math.max(SUREST, 1 - probability));
  }

  /**
   * What the blend's values leave of the total, chiefly the neighbors' correction, has no column of
   * its own. Each gets a part by how much it matters, here and as a rule, so an idle one gets none.
   */
  private double[] shares(int place, Blends blends, double[] vector, double total) {
    Shapley walks = shapley();
    Usual usual = usualByClass.computeIfAbsent(place, unused -> walks.usual(blends.fitted));
    double[] values = walks.values(blends.serving, vector);
    double[] weights = new double[values.length];
    double left = total;
    double allWeights = 0;
    for (int group = 0; group < values.length; group++) {
      values[group] -= usual.means()[group];
      weights[group] = Math.abs(values[group]) + usual.spreads()[group];
      left -= values[group];
      allWeights += weights[group];
    }
    for (int group = 0; group < values.length && allWeights > 0; group++) {
      values[group] += left * (weights[group] / allWeights);
    }
    return values;
  }

  private Explanation named(double[] values, double scale, double baseline, double prediction) {
    Map<String, Double> contributions = new LinkedHashMap<>();
    IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(group -> -Math.abs(values[group])))
        .forEachOrdered(group -> contributions.put(names.get(group), scale * values[group] + 0.0));
    // Machines that read no column predict a constant, which need not be the mean.
    boolean constant = Arrays.stream(values).allMatch(value -> value == 0);
    return new Explanation(
        constant ? prediction : baseline, Collections.unmodifiableMap(contributions));
  }

  /** Two threads may both make one, and theirs are equal. */
  private Shapley shapley() {
    Shapley made = shapley;
    if (made == null) {
      made = new Shapley(groups, quantiles);
      shapley = made;
    }
    return made;
  }
}
