package io.cobrastreams.history;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * Forecasts one entity by exponential smoothing, and measures how far such forecasts miss. The
 * season and lasting jumps are taken out first. Then several gains, each with and without a trend,
 * are weighed by their recent errors. No parameter is shared, so entities of any size are served.
 */
final class Smoothing {
  private static final double[] GAINS = {1, 0.5, 0.2, 0.06, 0.015};
  static final int GAIN_COUNT = GAINS.length;
  private static final int LEAST_LABELS_READ = 160;
  private static final int MOST_LABELS_READ = 480;
  private static final int PERIODS_READ = 8;

  /** An error's weight halves with every 64 labels after it. */
  private static final double FADING = 0.9892;

  /** An error counts up to this many times the usual move. */
  private static final double LARGEST_ERROR = 10;

  private static final int LEAST_FOR_A_TREND = 8;
  private static final double LABELS_IN_THE_PRIOR = 2;

  /** The spread of a series that stands still, as a share of the move that it may make. */
  private static final double STILL = 0.4;

  /** Below this share of the level, an error is only that of arithmetic. */
  private static final double ROUNDING = 1e-12;

  private final long cadence;
  private final long newestLocal;
  private final SeasonalProfile profile;
  private final double stepsSpanned;
  private final double slope;

  // No forecast lies further beyond the labels than they lie apart.
  private final double lowest;
  private final double highest;

  // For each gain: the last level, and the step at which its labels lie on average.
  private final double[] levels = new double[GAINS.length];
  private final double[] middles = new double[GAINS.length];

  /** For each gain, without and then with the trend. */
  private final double[] weights = new double[2 * GAINS.length];

  private final double spread;

  /** Takes at least one label. */
  Smoothing(KnownLabels known, Seasonality seasonality, Outlook outlook) {
    cadence = seasonality.cadence();
    int wanted = Math.min(MOST_LABELS_READ, PERIODS_READ * SeasonalProfile.slots(seasonality));
    int count = Math.min(known.count(), Math.max(LEAST_LABELS_READ, wanted));
    long newestOffset = known.offsetAt(known.newestTime());
    boolean oneOffset = newestOffset == known.offsetAt(known.timeBack(count - 1));
    newestLocal = known.newestTime() + newestOffset;
    long[] locals = new long[count];
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      long time = known.timeBack(count - 1 - i);
      locals[i] = time + (oneOffset ? newestOffset : known.offsetAt(time)) - newestLocal;
      values[i] = known.back(count - 1 - i);
    }
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    lowest = 2 * range.getMin() - range.getMax();
    highest = 2 * range.getMax() - range.getMin();
    // A series that mostly stands still errs little, until it moves.
    double lurking =
        LevelShifts.usualMove(values, 1)
            * IntStream.range(1, count).filter(i -> values[i] == values[i - 1]).count()
            / count;
    LevelShifts.mendAmidSeasons(values, SeasonalProfile.slots(seasonality));
    profile = new SeasonalProfile(seasonality, locals, values);
    double[] steps = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] = profile.removedFrom(values[i], locals[i]);
      steps[i] = (double) locals[i] / cadence;
    }
    LevelShifts.mend(values, profile.multiplies());
    stepsSpanned = -steps[0];
    slope = count < LEAST_FOR_A_TREND ? 0 : slope(steps, values);
    int lag = Math.max(1, Math.min(outlook.lead(), count / 4));
    double error = weigh(losses(steps, values, lag), count, lag);
    double prior = outlook.spreadAt(levels[GAINS.length - 1]);
    double trust = (count - 1) / (count - 1 + LABELS_IN_THE_PRIOR);
    spread =
        error > ROUNDING * Math.abs(levels[0])
            ? Math.max(STILL * lurking, error * StrictMath.pow(prior / error, 1 - trust))
            : prior * Math.max(STILL, 1 - trust);
  }

  /** Returns the root of the mean squared error of recent forecasts, which is above 0. */
  double spread() {
    return spread;
  }

  /** Returns the forecast for a time on the calendar. */
  double forecast(long local) {
    double level = 0;
    for (int gain = 0; gain < GAINS.length; gain++) {
      level +=
          weights[2 * gain] * levels[gain]
              + weights[2 * gain + 1] * (levels[gain] + rise(gain, local));
    }
    return inSeason(level, local);
  }

  /** Returns the Theta method's: the smoothed level, and half of the trend. */
  double theta(long local) {
    double level = 0;
    for (int gain = 0; gain < GAINS.length; gain++) {
      level += (weights[2 * gain] + weights[2 * gain + 1]) * (levels[gain] + rise(gain, local) / 2);
    }
    return inSeason(level, local);
  }

  /** Returns the forecasts of single gains with no trend, the quickest first. */
  double[] byGain(long local) {
    return Arrays.stream(levels).map(level -> inSeason(level, local)).toArray();
  }

  /** Returns what the season adds at a time. */
  double seasonalEffect(long local) {
    return inSeason(levels[2], local) - levels[2];
  }

  /** Returns the mean gain, which tells a walk from noise around a level. */
  double gain() {
    double mean = 0;
    for (int gain = 0; gain < GAINS.length; gain++) {
      mean += (weights[2 * gain] + weights[2 * gain + 1]) * GAINS[gain];
    }
    return mean;
  }

  private double inSeason(double level, long local) {
    return Math.max(lowest, Math.min(highest, profile.addedTo(level, local - newestLocal)));
  }

  /** A trend is followed no further than it was seen. */
  private double rise(int gain, long local) {
    return slope
        * (Math.min(stepsSpanned, (double) (local - newestLocal) / cadence) - middles[gain]);
  }

  private static double slope(double[] steps, double[] values) {
    double meanStep = Arrays.stream(steps).reduce(0, Double::sum) / steps.length;
    double products = 0;
    double squares = 0;
    for (int i = 0; i < steps.length; i++) {
      products += (steps[i] - meanStep) * (values[i] - values[0]);
      squares += (steps[i] - meanStep) * (steps[i] - meanStep);
    }
    return squares > 0 ? products / squares : 0;
  }

  /** Smooths the values, and returns each candidate's mean squared error so many labels ahead. */
  private double[] losses(double[] steps, double[] values, int lag) {
    double limit = LARGEST_ERROR * LevelShifts.usualMove(values, lag);
    double[] losses = new double[weights.length];
    double all = 0;
    for (int i = 0; i < values.length; i++) {
      boolean tested = i + lag < values.length;
      all = tested ? FADING * all + 1 : all;
      double least = 1.0 / (i + 1);
      for (int gain = 0; gain < GAINS.length; gain++) {
        double share = GAINS[gain] > least ? GAINS[gain] : least;
        levels[gain] += share * (values[i] - levels[gain]);
        middles[gain] += share * (steps[i] - middles[gain]);
        if (tested) {
          double miss = values[i + lag] - levels[gain];
          double withTrend = miss - slope * (steps[i + lag] - middles[gain]);
          losses[2 * gain] = FADING * losses[2 * gain] + square(miss, limit);
          losses[2 * gain + 1] = FADING * losses[2 * gain + 1] + square(withTrend, limit);
        }
      }
    }
    for (int each = 0; each < losses.length; each++) {
      losses[each] /= Math.max(1, all);
    }
    return losses;
  }

  private static double square(double miss, double limit) {
    return Math.abs(miss) < limit ? miss * miss : limit * limit;
  }

  /** Sets the weights by the candidates' likelihoods, and returns the root of their mean loss. */
  private double weigh(double[] losses, int count, int lag) {
    double[] charged = new double[losses.length];
    // The trend was fitted on the labels that test it, the more flatteringly the longer it reaches.
    Arrays.setAll(
        charged,
        each ->
            losses[each]
                * (each % 2 == 0
                    ? 1
                    : 1 + 2 * (lag + Math.min(count, 1 / GAINS[each / 2])) / count));
    double least = Arrays.stream(charged).min().orElseThrow();
    double sharpness = Math.max(2, Math.min(20, count / (4 * Math.sqrt(lag))));
    Arrays.setAll(
        weights,
        each -> charged[each] == least ? 1 : StrictMath.pow(least / charged[each], sharpness));
    double sum = Arrays.stream(weights).reduce(0, Double::sum);
    double loss = 0;
    for (int each = 0; each < weights.length; each++) {
      weights[each] /= sum;
      loss += weights[each] * losses[each];
    }
    return Math.sqrt(loss);
  }
}
