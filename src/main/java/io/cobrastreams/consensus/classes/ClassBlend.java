package io.cobrastreams.consensus.classes;

import io.cobrastreams.consensus.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The blend for classes: a class's log probability is its offset plus a weighted sum of the
 * machines'. The weights need not add up to 1, so the pool also tempers or sharpens them.
 *
 * @param weights one for each machine, none negative
 * @param offsets one for each class
 */
public record ClassBlend(double[] weights, double[] offsets) {
  // How firmly a fit holds to where it starts, as the precision of a Gaussian prior.
  private static final double FIRST_PULL = 4;
  private static final double FIRST_PULL_ON_OFFSETS = 2;
  private static final double LATER_PULL = 300;
  private static final double LATER_PULL_ON_OFFSETS = 30;

  private static final int STRETCHES = 20;

  public ClassBlend {
    if (!Arrays.stream(weights).allMatch(weight -> weight >= 0 && Double.isFinite(weight))
        || !Arrays.stream(offsets).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("the pool's weights are out of range");
    }
  }

  /** Finds the pool with the least log loss on a matrix. */
  public static ClassBlend fit(Matrix matrix, Indicators indicators) {
    return even(matrix, indicators).moved(matrix, FIRST_PULL, FIRST_PULL_ON_OFFSETS);
  }

  /**
   * Finds the pool for rows in the order of time, which say less where misses come in runs. They
   * may hold more than their share of some classes; the outputs and the pool are at the real rates.
   *
   * @param shares for each class, how many rows of the stream one of its rows stands for
   */
  public static ClassBlend fitInTime(Matrix matrix, double[] shares) {
    ClassBlend even = even(matrix, new Indicators(shares.length)).shifted(shares, -1);
    double run = even.runLength(matrix);
    return even.moved(matrix, run * FIRST_PULL, run * FIRST_PULL_ON_OFFSETS).shifted(shares, 1);
  }

  private ClassBlend shifted(double[] shares, int sign) {
    double[] shifted = new double[offsets.length];
    Arrays.setAll(shifted, c -> offsets[c] + sign * StrictMath.log(shares[c]));
    return new ClassBlend(weights, shifted);
  }

  private static ClassBlend even(Matrix matrix, Indicators indicators) {
    double[] alike = new double[matrix.machines() / indicators.count()];
    Arrays.fill(alike, 1.0 / alike.length);
    return new ClassBlend(alike, new double[indicators.classes()]);
  }

  /**
   * Returns how many rows in the order of time tell as much as one by itself would. A room that is
   * empty all night is one observation, and not six hundred.
   */
  public double runLength(Matrix matrix) {
    double[] sums = new double[Math.min(STRETCHES, matrix.rows())];
    double longest = 1;
    for (Residuals indicator : Residuals.of(matrix, this)) {
      double[] misses = indicator.misses();
      double mean = Arrays.stream(misses).reduce(0, Double::sum) / misses.length;
      double squares = Double.MIN_NORMAL;
      Arrays.fill(sums, 0);
      for (int row = 0; row < misses.length; row++) {
        sums[(int) ((long) row * sums.length / misses.length)] += misses[row] - mean;
        squares += (misses[row] - mean) * (misses[row] - mean);
      }
      longest =
          Math.max(
              longest, Arrays.stream(sums).map(sum -> sum * sum).reduce(0, Double::sum) / squares);
    }
    return longest;
  }

  /** Returns this pool, moved toward the best one for the newest rows as far as they warrant. */
  public ClassBlend toward(Matrix recent, double runLength) {
    return moved(recent, runLength * LATER_PULL, runLength * LATER_PULL_ON_OFFSETS);
  }

  private ClassBlend moved(Matrix matrix, double pull, double pullOnOffsets) {
    double[][] evidence =
        IntStream.range(0, matrix.rows())
            .mapToObj(row -> indicators().evidence(matrix.row(row)))
            .toArray(double[][]::new);
    return new ClassBlendFit(evidence, matrix.labels(), this, pull, pullOnOffsets).best();
  }

  /** Returns the indicators whose log-odds this pools. */
  public Indicators indicators() {
    return new Indicators(offsets.length);
  }

  /** Returns the classes' probabilities for one row's or query's outputs. */
  public double[] of(double[] outputs) {
    return ofEvidence(indicators().evidence(outputs));
  }

  double[] ofEvidence(double[] evidence) {
    double[] scores = offsets.clone();
    double top = Double.NEGATIVE_INFINITY;
    for (int c = 0, at = 0; c < scores.length; c++) {
      for (double weight : weights) {
        scores[c] += weight * evidence[at++];
      }
      top = Math.max(top, scores[c]);
    }
    for (int c = 0; c < scores.length; c++) {
      scores[c] = scores[c] == top ? 1 : StrictMath.exp(scores[c] - top);
    }
    return Probabilities.normalize(scores);
  }
}
