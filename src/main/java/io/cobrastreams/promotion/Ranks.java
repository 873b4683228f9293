package io.cobrastreams.promotion;

import java.util.Comparator;
import java.util.stream.IntStream;

/** Tests by ranks, which a few huge errors cannot sway. Each gives a z-score: 0 ± 1 by chance. */
final class Ranks {
  private Ranks() {}

  /** Tells how strongly two series rise together: Spearman's correlation, by Fisher's transform. */
  static double association(double[] first, double[] second) {
    double[] x = centered(first);
    double[] y = centered(second);
    double scale = Math.sqrt(dot(x, x) * dot(y, y));
    return scale == 0 ? 0 : score(dot(x, y) / scale, x.length);
  }

  /** Returns the z-score of this correlation among this many pairs. */
  static double score(double correlation, int pairs) {
    double r = Math.max(-0.9999, Math.min(correlation, 0.9999));
    return StrictMath.log((1 + r) / (1 - r)) / 2 * Math.sqrt(pairs - 3.0);
  }

  /**
   * Returns where a series most clearly changes its level, by the rank-sum test, or 0 if no place
   * reaches {@code score}. At least {@code margin} values lie on either side.
   */
  static int changePoint(double[] series, int margin, double score) {
    double[] ranks = centered(series);
    int n = ranks.length;
    double spread = dot(ranks, ranks) / n / (n - 1);
    int best = 0;
    double toBeat = score;
    double sum = 0;
    for (int place = 1; place <= n - margin; place++) {
      sum += ranks[place - 1];
      double z = Math.abs(sum) / Math.sqrt(spread * place * (n - place));
      if (place >= margin && z > toBeat) {
        best = place;
        toBeat = z;
      }
    }
    return best;
  }

  /** Returns ranks with a mean of 0. Equal values share one. */
  private static double[] centered(double[] values) {
    int n = values.length;
    int[] order =
        IntStream.range(0, n)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> values[i]))
            .mapToInt(i -> i)
            .toArray();
    double[] ranks = new double[n];
    for (int from = 0, to = 0; from < n; from = to) {
      while (to < n && Double.compare(values[order[to]], values[order[from]]) == 0) {
        to++;
      }
      for (int i = from; i < to; i++) {
        ranks[order[i]] = (from + to - n) / 2.0;
      }
    }
    return ranks;
  }

  private static double dot(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToDouble(i -> x[i] * y[i]).sum();
  }
}
