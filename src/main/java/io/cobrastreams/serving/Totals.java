package io.cobrastreams.serving;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * The distribution of a sum over steps. Each step keeps its own distribution, and a Gaussian copula
 * with one correlation joins them. The draws are fixed, so a forecast is always the same.
 */
final class Totals {
  private static final int DRAWS = 1000;

  /** A step's distribution is read at so many levels, each of which as many draws have. */
  private static final int LEVELS = 100;

  /** For each step, the place of each draw among the levels. */
  private final byte[][] draws;

  Totals(int steps, double correlation) {
    // The Gaussians of Random are specified to the bit.
    Random random = new Random(1);
    double[] common = DoubleStream.generate(random::nextGaussian).limit(DRAWS).toArray();
    draws = new byte[steps][DRAWS];
    for (byte[] ofStep : draws) {
      double[] scores =
          Arrays.stream(common)
              .map(
                  shared ->
                      Math.sqrt(correlation) * shared
                          + Math.sqrt(1 - correlation) * random.nextGaussian())
              .toArray();
      double[] sorted = Arrays.stream(scores).sorted().toArray();
      for (int draw = 0; draw < DRAWS; draw++) {
        ofStep[draw] = (byte) (Arrays.binarySearch(sorted, scores[draw]) * LEVELS / DRAWS);
      }
    }
  }

  /** Takes each step's label by its level from 0 to 1, and returns the same for their sum. */
  DoubleUnaryOperator of(List<DoubleUnaryOperator> steps) {
    double[] sums = new double[DRAWS];
    double[] labels = new double[LEVELS];
    for (int step = 0; step < steps.size(); step++) {
      DoubleUnaryOperator distribution = steps.get(step);
      Arrays.setAll(labels, level -> distribution.applyAsDouble((level + 0.5) / LEVELS));
      for (int draw = 0; draw < DRAWS; draw++) {
        sums[draw] += labels[draws[step][draw]];
      }
    }
    Arrays.sort(sums);
    return level -> sums[(int) (level * DRAWS)];
  }
}
