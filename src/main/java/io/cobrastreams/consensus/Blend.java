package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * The Super Learner's mix of machine outputs.
 *
 * @param weights one for each machine, none negative, adding up to 1
 */
public record Blend(double[] weights) {
  private static final int MAX_SWEEPS = 2000;
  private static final double SETTLED = 1e-10;
  private static final double RIDGE = 0.05;
  private static final double INERTIA = 0.2;
  private static final int REWEIGHTINGS = 12;

  public Blend {
    if (!Arrays.stream(weights).allMatch(weight -> weight >= 0 && weight < 1.001)) {
      throw new IllegalArgumentException("the blend's weights are out of range");
    }
  }

  /** Finds the weights with the least squared error on a matrix. */
  public static Blend fit(Matrix matrix) {
    double[] alike = new double[matrix.rows()];
    Arrays.fill(alike, 1);
    return minimizing(errorProducts(matrix, alike));
  }

  /**
   * Returns this blend, moved most of the way to the best one for some rows in the order of time.
   * Few rows tell like machines apart poorly, so their weights are drawn together a little.
   */
  Blend toward(Matrix recent) {
    double[][] products = errorProducts(recent, Recency.weights(recent.rows()));
    for (int m = 0; m < products.length; m++) {
      products[m][m] *= 1 + RIDGE;
    }
    double[] moved = minimizing(products).weights;
    Arrays.setAll(moved, m -> INERTIA * weights[m] + (1 - INERTIA) * moved[m]);
    return new Blend(moved);
  }

  /** Finds the weights with the least absolute error on a matrix, whose blend is a median. */
  public static Blend ofMedian(Matrix matrix) {
    Blend blend = fit(matrix);
    for (int round = 0; round < REWEIGHTINGS; round++) {
      double[] errors = blend.ofRows(matrix);
      Arrays.setAll(errors, row -> Math.abs(errors[row] - matrix.labels()[row]));
      double least =
          Double.MIN_NORMAL + Arrays.stream(errors).reduce(0, Double::sum) / errors.length / 20;
      blend =
          minimizing(
              errorProducts(
                  matrix,
                  Arrays.stream(errors).map(error -> least / Math.max(least, error)).toArray()));
    }
    return blend;
  }

  private static Blend minimizing(double[][] products) {
    int machines = products.length;
    double[] weights = new double[machines];
    Arrays.fill(weights, 1.0 / machines);
    // Moving weight between two machines keeps the sum, and the best move has a closed form.
    double moved = 1;
    for (int sweep = 0; sweep < MAX_SWEEPS && moved > SETTLED; sweep++) {
      moved = 0;
      for (int a = 0; a < machines; a++) {
        for (int b = 0; b < a; b++) {
          double slope = dot(products[a], weights) - dot(products[b], weights);
          double curvature = products[a][a] - 2 * products[a][b] + products[b][b];
          if (curvature > 0) {
            double move = Math.max(-weights[b], Math.min(weights[a], slope / curvature));
            weights[a] -= move;
            weights[b] += move;
            moved += Math.abs(move);
          }
        }
      }
    }
    return new Blend(weights);
  }

  /** Mixes one row's or query's outputs. */
  public double of(double[] outputs) {
    return dot(weights, outputs);
  }

  /** Mixes every row of a matrix. */
  public double[] ofRows(Matrix matrix) {
    double[] blends = new double[matrix.rows()];
    Arrays.setAll(blends, row -> of(matrix.row(row)));
    return blends;
  }

  private static double[][] errorProducts(Matrix matrix, double[] rowWeights) {
    double[] labels = matrix.labels();
    double[][] outputs = matrix.outputs();
    double[][] products = new double[outputs.length][outputs.length];
    for (int a = 0; a < outputs.length; a++) {
      for (int b = 0; b <= a; b++) {
        double sum = 0;
        for (int row = 0; row < labels.length; row++) {
          sum +=
              (outputs[a][row] - labels[row]) * (outputs[b][row] - labels[row]) * rowWeights[row];
        }
        products[a][b] = sum;
        products[b][a] = sum;
      }
    }
    return products;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
