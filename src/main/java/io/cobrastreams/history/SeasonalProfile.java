package io.cobrastreams.history;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * The shape of an entity's shortest season, by classical decomposition: each slot's usual ratio to,
 * or difference from, the mean of the period around it. It is shrunk by how much of it is noise, so
 * an entity with no season has none.
 */
final class SeasonalProfile {
  private static final int MOST_SLOTS = 100;

  /**
   * Labels that never come nearer to 0 than this share of their peak swell and shrink as a whole.
   */
  private static final double LEAST_TO_MULTIPLY = 0.02;

  private static final double FADING = 0.9;
  private static final int VISITS_TO_TRIM = 5;

  private final long period;
  private final double[] effects;
  private final boolean multiplies;

  /**
   * Measures the shape.
   *
   * @param locals each label's time on its calendar, oldest first, counted from the newest
   */
  SeasonalProfile(Seasonality seasonality, long[] locals, double[] labels) {
    int slots = slots(seasonality);
    period = slots == 1 ? 1 : seasonality.period(seasonality.seasons().get(0));
    effects = new double[slots];
    DoubleSummaryStatistics range = Arrays.stream(labels).summaryStatistics();
    multiplies = range.getMin() > LEAST_TO_MULTIPLY * range.getMax() && range.getMin() > 0;
    if (slots > 1 && labels.length >= 2 * slots) {
      measure(locals, deviations(labels, slots));
    }
  }

  /** Returns how many labels a period has; 1 if there is none, or it has too many to smooth. */
  static int slots(Seasonality seasonality) {
    int slots = seasonality.stepsInASeason();
    return slots > MOST_SLOTS ? 1 : slots;
  }

  /** Tells whether the labels are all well above 0, and vary by shares of their level. */
  boolean multiplies() {
    return multiplies;
  }

  double removedFrom(double label, long local) {
    double effect = effects[slotOf(local)];
    return multiplies ? label / (1 + effect) : label - effect;
  }

  double addedTo(double level, long local) {
    double effect = effects[slotOf(local)];
    return multiplies ? level * (1 + effect) : level + effect;
  }

  private int slotOf(long local) {
    return effects.length == 1
        ? 0
        : Math.floorMod(Math.round((double) local * effects.length / period), effects.length);
  }

  /** Near the ends, the period around a label is the first or last whole one. */
  private double[] deviations(double[] labels, int slots) {
    double[] sums = new double[labels.length + 1];
    for (int i = 0; i < labels.length; i++) {
      sums[i + 1] = sums[i] + labels[i];
    }
    double[] deviations = new double[labels.length];
    int last = labels.length - slots;
    for (int i = 0; i < labels.length; i++) {
      double start = i - (slots - 1) / 2.0;
      int early = (int) Math.max(0, Math.min(last, Math.floor(start)));
      int late = (int) Math.max(0, Math.min(last, Math.ceil(start)));
      double mean =
          (sums[early + slots] - sums[early] + sums[late + slots] - sums[late]) / (2 * slots);
      // A trend would show in an end's slots, where the period is not centered on the label.
      double rise =
          start < 0
              ? sums[2 * slots] - 2 * sums[slots]
              : sums[labels.length] - 2 * sums[last] + sums[last - slots];
      double beyond = (start - (early + late) / 2.0) * rise / slots / slots;
      mean += multiplies ? Math.max(-mean / 2, beyond) : beyond;
      deviations[i] = multiplies ? labels[i] / mean - 1 : labels[i] - mean;
    }
    return deviations;
  }

  private void measure(long[] locals, double[] deviations) {
    int[] slotOf = new int[locals.length];
    Arrays.setAll(slotOf, i -> slotOf(locals[i]));
    trim(slotOf, deviations);
    double[] weights = new double[effects.length];
    double[] squaredWeights = new double[effects.length];
    double[] next = new double[effects.length];
    Arrays.fill(next, 1);
    double squares = 0;
    for (int i = deviations.length - 1; i >= 0; i--) {
      int slot = slotOf[i];
      effects[slot] += next[slot] * deviations[i];
      squares += next[slot] * deviations[i] * deviations[i];
      weights[slot] += next[slot];
      squaredWeights[slot] += next[slot] * next[slot];
      next[slot] *= FADING;
    }
    double explained = 0;
    double all = 0;
    double usedUp = 0;
    for (int slot = 0; slot < effects.length; slot++) {
      if (weights[slot] > 0) {
        effects[slot] /= weights[slot];
        explained += weights[slot] * effects[slot] * effects[slot];
        all += weights[slot];
        usedUp += squaredWeights[slot] / weights[slot];
      }
    }
    // James and Stein: take away the share that noise alone would have explained.
    double byChance = (squares - explained) * usedUp / (all - usedUp);
    double kept =
        all > usedUp && explained > 0 ? Math.max(0, Math.min(1, 1 - byChance / explained)) : 0;
    double mean = Arrays.stream(effects).reduce(0, Double::sum) / effects.length;
    Arrays.setAll(
        effects,
        slot -> kept * (multiplies ? (1 + effects[slot]) / (1 + mean) - 1 : effects[slot] - mean));
  }

  /** A holiday or a jump spoils one period, so each slot's extremes are drawn in to the next. */
  private void trim(int[] slotOf, double[] deviations) {
    int[] visits = new int[effects.length];
    for (int sign = -1; sign <= 1; sign += 2) {
      double[] first = new double[effects.length];
      double[] second = new double[effects.length];
      Arrays.fill(first, Double.NEGATIVE_INFINITY);
      Arrays.fill(visits, 0);
      for (int i = 0; i < deviations.length; i++) {
        int slot = slotOf[i];
        double value = sign * deviations[i];
        second[slot] =
            visits[slot]++ == 0
                ? first[slot]
                : Math.max(second[slot], Math.min(first[slot], value));
        first[slot] = Math.max(first[slot], value);
      }
      for (int i = 0; i < deviations.length; i++) {
        if (visits[slotOf[i]] >= VISITS_TO_TRIM) {
          deviations[i] = sign * Math.min(sign * deviations[i], second[slotOf[i]]);
        }
      }
    }
  }
}
