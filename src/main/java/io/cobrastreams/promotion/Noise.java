package io.cobrastreams.promotion;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Tells labels that are noise from a world that has changed. On noise a candidate beats the serving
 * model just by predicting less, so comparing them shows nothing. In a changed world the labels
 * still follow one of the two models or some feature, up or down, or else the candidate beats a
 * constant.
 */
final class Noise {
  private static final double CLEARLY = 2; // standard errors

  // Several tests look for sense in the labels, and chance must pass none of them.
  private static final double BEYOND_CHANCE = 3.3;

  private Noise() {}

  static boolean isAllThereIs(Evidence evidence, double tolerance) {
    double[] truths = evidence.column(JudgedRow::truth);
    double[] served = evidence.column(row -> row.serving().value());
    double follows = Math.abs(Ranks.association(served, truths));
    double spread = variance(served);
    double noise = evidence.measure().noise(served, evidence.validatedError());
    double shouldFollow = Ranks.score(Math.sqrt(spread / (spread + noise)), truths.length);
    double[] overConstant = evidence.column(row -> row.candidate().miss() - row.constant().miss());
    return evidence.error(JudgedRow::serving) > (1 + tolerance) * evidence.validatedError()
        && follows < Math.min(BEYOND_CHANCE, shouldFollow - CLEARLY)
        && Ranks.association(evidence.column(row -> row.candidate().value()), truths)
            < BEYOND_CHANCE
        && !(standardized(overConstant) < -BEYOND_CHANCE)
        && !followAFeature(evidence, truths);
  }

  private static boolean followAFeature(Evidence evidence, double[] truths) {
    int width = evidence.rows().get(0).features().length;
    // The more features are tried, the further one of them gets by chance.
    double bar = Math.sqrt(BEYOND_CHANCE * BEYOND_CHANCE + 2 * StrictMath.log(width));
    return IntStream.range(0, width)
        .anyMatch(
            at ->
                Math.abs(Ranks.association(evidence.column(row -> row.features()[at]), truths))
                    > bar);
  }

  private static double standardized(double[] gaps) {
    double mean = Arrays.stream(gaps).average().orElseThrow();
    return mean == 0 ? 0 : mean / Math.sqrt(variance(gaps) / (gaps.length - 1));
  }

  private static double variance(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    return Arrays.stream(values)
        .map(value -> (value - mean) * (value - mean))
        .average()
        .orElseThrow();
  }
}
