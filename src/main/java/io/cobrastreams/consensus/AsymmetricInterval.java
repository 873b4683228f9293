package io.cobrastreams.consensus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * The interval for a skewed label. Each side has its own conformal quantile, and the error that is
 * expected before any neighbor is heard grows with the prediction, as that of a price or count
 * does.
 *
 * @param power 0, 1 or 2: the squared error grows as the level to this power
 * @param shift the level of a prediction is this plus the prediction, if that is above 0
 * @param errorPerLevel the mean squared error at a level of 1
 * @param priorWeight how many neighbors' worth of weight that expectation has
 * @param below with the next, how many spreads the interval reaches from the prediction
 */
public record AsymmetricInterval(
    int power, double shift, double errorPerLevel, double priorWeight, double below, double above) {
  private static final double LONG_TAIL = 1;
  private static final double[] PRIOR_WEIGHTS = {4, 32, 1e6};

  /** As shares of the mean label. */
  private static final double[] SHIFTS = {0.02, 0.2};

  private static final double ISOLATED_FACTOR = 2;

  public AsymmetricInterval {
    if (power < 0
        || power > 2
        || !(shift >= 0 && errorPerLevel >= 0 && priorWeight > 0 && below >= 0 && above >= 0)
        || !Double.isFinite(shift + errorPerLevel + priorWeight + below + above)) {
      throw new IllegalArgumentException("the interval's parameters are out of range");
    }
  }

  /** Returns the interval with the best score on held-out predictions, if the labels are skewed. */
  static Optional<AsymmetricInterval> calibrate(
      double[] labels, double[] predictions, Neighborhood[] neighbors, double coverage) {
    double mean = mean(Arrays.stream(labels), labels.length);
    double deviation =
        Math.sqrt(mean(Arrays.stream(labels).map(y -> (y - mean) * (y - mean)), labels.length));
    double skew =
        mean(
            Arrays.stream(labels).map(y -> (y - mean) / deviation).map(z -> z * z * z),
            labels.length);
    // Each tail needs rows beyond its quantile.
    if (!(deviation > 0 && Math.abs(skew) > LONG_TAIL) || labels.length * (1 - coverage) < 4) {
      return Optional.empty();
    }
    boolean grows = skew > 0 && Arrays.stream(labels).allMatch(y -> y >= 0);
    HeldOut rows = new HeldOut(labels, predictions, neighbors, coverage);
    List<AsymmetricInterval> candidates = new ArrayList<>();
    for (double priorWeight : PRIOR_WEIGHTS) {
      candidates.add(rows.covering(0, 0, priorWeight));
      for (int power = 1; grows && power <= 2; power++) {
        for (double share : SHIFTS) {
          candidates.add(rows.covering(power, share * mean, priorWeight));
        }
      }
    }
    AsymmetricInterval measure =
        new AsymmetricInterval(grows ? 1 : 0, grows ? mean / 10 : 0, 1, 1, 1, 1);
    return candidates.stream()
        .min(Comparator.comparingDouble(candidate -> rows.score(candidate, measure)));
  }

  AsymmetricInterval widened(double factor) {
    return new AsymmetricInterval(
        power, shift, errorPerLevel, priorWeight, factor * below, factor * above);
  }

  /** Returns the root of the squared error to expect. */
  double spread(double prediction, Neighborhood neighbors) {
    double expected = errorPerLevel * growth(prediction);
    return Math.sqrt(
        neighbors.count() == 0
            ? ISOLATED_FACTOR * expected
            : (neighbors.errorSum() + priorWeight * expected) / (neighbors.count() + priorWeight));
  }

  private double growth(double prediction) {
    double level = Math.max(0, prediction) + shift;
    return power == 0 ? 1 : power == 1 ? level : level * level;
  }

  private static double mean(DoubleStream values, int count) {
    return values.reduce(0, Double::sum) / count;
  }

  private record HeldOut(
      double[] labels, double[] predictions, Neighborhood[] neighbors, double coverage) {
    AsymmetricInterval covering(int power, double shift, double priorWeight) {
      int n = labels.length;
      AsymmetricInterval shape = new AsymmetricInterval(power, shift, 1, priorWeight, 1, 1);
      double squares = 0;
      for (int row = 0; row < n; row++) {
        double miss = labels[row] - predictions[row];
        squares += miss * miss / shape.growth(predictions[row]);
      }
      AsymmetricInterval unit =
          new AsymmetricInterval(power, shift, squares / n, priorWeight, 1, 1);
      double[] scores = new double[n];
      Arrays.setAll(
          scores,
          r ->
              unit.errorPerLevel == 0
                  ? 0
                  : (labels[r] - predictions[r]) / unit.spread(predictions[r], neighbors[r]));
      Arrays.sort(scores);
      int tail = Math.max(1, (int) ((n + 1) * (1 - coverage) / 2));
      // An interval holds its own prediction.
      return new AsymmetricInterval(
          power,
          shift,
          squares / n,
          priorWeight,
          Math.max(0, -scores[tail - 1]),
          Math.max(0, scores[n - tail]));
    }

    /**
     * Winkler's score: the width, and a charge for each miss. Unlike the width alone it rewards
     * holding cheap and dear rows alike, and it is relative, or the dear rows alone would decide.
     */
    double score(AsymmetricInterval interval, AsymmetricInterval measure) {
      double sum = 0;
      for (int row = 0; row < labels.length; row++) {
        double spread = interval.spread(predictions[row], neighbors[row]);
        double miss = labels[row] - predictions[row];
        double outside =
            Math.max(0, Math.max(miss - interval.above * spread, -miss - interval.below * spread));
        sum +=
            ((interval.below + interval.above) * spread + 2 * outside / (1 - coverage))
                / measure.growth(predictions[row]);
      }
      return sum;
    }
  }
}
