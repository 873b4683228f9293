package io.cobrastreams.machine.tree;

import java.util.SplittableRandom;

/**
 * Draws the rows that each boosted tree is grown on.
 *
 * <p>Up to a limit every row has the same chance. Past it, a row's chance grows with its gradient
 * and hessian, and its weight shrinks to match, after minimal variance sampling (Ibragimov and
 * Gusev, 2019). The rows that are left out are then those that would have said little.
 */
final class RowDraw {
  private static final double SHARE = 0.7;

  /** A weight of over 32,767 rows would overflow the halves of a {@link Booster}'s sums. */
  private static final int MOST_ROWS = 20_000;

  private static final double TINY = 1e-100;

  /** The rows that were drawn, up to {@link #count}. */
  final int[] drawn;

  /** The other training rows and the watched ones, up to {@link #othersCount}. */
  final int[] others;

  int count;
  int othersCount;

  private final int[] training;
  private final int[] watched;
  private final SplittableRandom random;

  RowDraw(int[] training, int[] watched, SplittableRandom random) {
    this.training = training;
    this.watched = watched;
    this.random = random;
    drawn = new int[training.length];
    others = new int[training.length + watched.length];
  }

  /** Draws anew, and multiplies the rows' derivatives by their weights. */
  void next(double[] gradients, double[] hessians) {
    count = 0;
    othersCount = 0;
    if (SHARE * training.length <= MOST_ROWS) {
      evenly();
    } else {
      byImportance(gradients, hessians);
    }
    System.arraycopy(watched, 0, others, othersCount, watched.length);
    othersCount += watched.length;
  }

  private void evenly() {
    for (int row : training) {
      offer(row, SHARE);
    }
  }

  private void byImportance(double[] gradients, double[] hessians) {
    double slopes = TINY;
    double curvatures = TINY;
    for (int row : training) {
      slopes += Math.abs(gradients[row]);
      curvatures += hessians[row];
    }
    double share = (double) MOST_ROWS / training.length;
    double perSlope = MOST_ROWS / (2 * slopes);
    double perCurvature = MOST_ROWS / (2 * curvatures);
    for (int row : training) {
      double chance = perSlope * Math.abs(gradients[row]) + perCurvature * hessians[row];
      double weight = share / (chance > 1 ? 1 : chance + TINY);
      gradients[row] *= weight;
      hessians[row] *= weight;
      offer(row, chance);
    }
  }

  /** Writes the row to both sides and advances one, as a branch here is a coin toss. */
  private void offer(int row, double chance) {
    drawn[count] = row;
    others[othersCount] = row;
    int isDrawn = (int) (((random.nextLong() >>> 1) - (long) (chance * Long.MAX_VALUE)) >>> 63);
    count += isDrawn;
    othersCount += 1 - isDrawn;
  }
}
