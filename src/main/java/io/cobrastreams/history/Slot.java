package io.cobrastreams.history;

import io.cobrastreams.history.FeatureSource.EntityTime;
import java.time.Duration;
import java.util.Arrays;

/**
 * What the labels were at a record's place in earlier periods: at this hour of other days, say.
 * Where none is known, the fallback stands in and the steps are 0.
 *
 * @param step the usual move from the last known label to this slot
 * @param lastStep that move in the latest period
 * @param ratio that move as a factor, which suits labels that swell and shrink as a whole
 */
record Slot(double latest, double mean, double median, double step, double lastStep, double ratio) {
  private static final long LEAST_RADIUS = Duration.ofMinutes(30).toMillis();

  /** The weight of a period beside the one after it. */
  private static final double FADING = 0.84;

  private static final double LARGEST_RATIO = 4;

  static Slot unknown(double fallback) {
    return new Slot(fallback, fallback, fallback, 0, 0, 1);
  }

  static Slot of(
      KnownLabels known, EntityTime record, Season season, HistoryFeatures plan, double fallback) {
    long cadence = plan.seasonality().cadence();
    long length = plan.period(season);
    long radius = radius(season, cadence);
    // A year is no whole number of weeks, nor are months alike, so the nearest label must do.
    long slack = length == season.millis ? 0 : radius;
    int looks = slack == 0 ? season.looks : 2 * season.looks;
    long time = record.time();
    long lead = time - known.newestTime();
    long first = Math.max(1, (lead - radius) / length + 1);
    double[] values = new double[looks];
    int found = 0;
    double weight = 1;
    double weights = 0;
    double sum = 0;
    double pairedWeights = 0;
    double pairedSum = 0;
    double beforeSum = 0;
    double lastStep = 0;
    for (long period = first; period < first + looks; period++) {
      long then = onTheClock(known, record, time - period * length, season);
      double value = known.around(then, radius);
      if (!Double.isNaN(value)) {
        values[found++] = value;
        weights += weight;
        sum += weight * value;
        double before = known.asOf(then - lead + slack);
        if (!Double.isNaN(before)) {
          lastStep = pairedWeights == 0 ? value - before : lastStep;
          pairedWeights += weight;
          pairedSum += weight * value;
          beforeSum += weight * before;
        }
        weight *= FADING;
      }
    }
    if (found == 0) {
      return unknown(fallback);
    }
    double latest = values[0];

    Arrays.sort(values, 0, found);
    return new Slot(
        latest,
        sum / weights,
        (values[(found - 1) / 2] + values[found / 2]) / 2,
        pairedWeights == 0 ? 0 : (pairedSum - beforeSum) / pairedWeights,
        lastStep,
        pairedSum >= 0 && beforeSum > 0 ? Math.min(LARGEST_RATIO, pairedSum / beforeSum) : 1);
  }

  /** Moves an earlier time so that clocks showed the same then, though they have been changed. */
  static long onTheClock(KnownLabels known, EntityTime record, long then, Season season) {
    return season == Season.HOUR ? then : then + record.offset() - known.offsetAt(then);
  }

  /** Returns how far from a slot a label may be, and still count for it. */
  static long radius(Season season, long cadence) {
    return Math.max(cadence / 2, Math.min(LEAST_RADIUS, season.millis / 48));
  }
}
