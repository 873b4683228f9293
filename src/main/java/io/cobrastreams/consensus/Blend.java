package io.cobrastreams.consensus;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The Super Learner's mix of machine outputs.
 *
 * @param weights one for each machine, none negative, adding up to 1
 * @param reach an output counts as no further than this beyond those with most of the weight, so
 *     that a machine which one wild feature has led astray cannot take the mix with it
 */
public record Blend(double[] weights, double reach) {
  private static final int MAX_SWEEPS = 2000;
  private static final double SETTLED = 1e-10;
  private static final double RIDGE = 0.05;
  private static final double RELEASED_INERTIA = 0.2;
  private static final double INERTIA = 0.5;

  /** A machine whose error is this many times the least could only be weighed by chance. */
  private static final double HOPELESS = 10;

  /**
   * The best weights of one stretch of time are seldom those of the next, and even ones keep well.
   */
  private static final double EVEN_SHARE = 0.5;

  /** A machine with a fifth more error than the best counts half as much among the even ones. */
  private static final double STRICTNESS = 4;

  /** Machines with more weight than this on one side are a camp, which may well be right. */
  private static final double STRAY_WEIGHT = 0.2;

  private static final int REWEIGHTINGS = 12;

  public Blend {
    if (!Arrays.stream(weights).allMatch(weight -> weight >= 0 && weight < 1.001)) {
      throw new IllegalArgumentException("the blend's weights are out of range");
    }
  }

  /** Makes a plain weighted mean. */
  public Blend(double[] weights) {
    this(weights, Double.POSITIVE_INFINITY);
  }

  /** Finds the weights with the least squared error on a matrix. */
  public static Blend fit(Matrix matrix) {
    double[] alike = new double[matrix.rows()];
    Arrays.fill(alike, 1);
    return minimizing(errorProducts(matrix, alike));
  }

  /** Returns this blend, moved toward the best one for some rows in the order of time. */
  Blend toward(Matrix recent) {
    double[][] products = recentProducts(recent);
    int best =
        IntStream.range(0, products.length)
            .boxed()
            .min(Comparator.comparingDouble(m -> products[m][m]))
            .orElseThrow();
    double[] moved = movedBy(products, INERTIA);
    Arrays.setAll(moved, m -> products[m][m] > HOPELESS * products[best][best] ? 0 : moved[m]);
    moved[best] += Double.MIN_NORMAL;
    double sum = Arrays.stream(moved).reduce(0, Double::sum);
    Arrays.setAll(moved, m -> moved[m] / sum);
    double[] even = evenAmongTheGood(products, best);
    Arrays.setAll(moved, m -> (1 - EVEN_SHARE) * moved[m] + EVEN_SHARE * even[m]);
    LossRatio mixed =
        LossRatio.of(
            recent.losses(new Blend(moved).ofRows(recent)), recent.losses(recent.outputs()[best]));
    double doubt = 4 * mixed.standardError() * mixed.standardError();
    double loss = Math.max(0, mixed.ratio() - 1);
    double fallback = !(loss > 0) ? 0 : 1 / (1 + doubt / (loss * loss));
    Arrays.setAll(moved, m -> (1 - fallback) * moved[m] + (m == best ? fallback : 0));
    return new Blend(moved).guarded(recent);
  }

  private static double[] evenAmongTheGood(double[][] products, int best) {
    double[] even = new double[products.length];
    Arrays.setAll(
        even,
        m ->
            m == best
                ? 1
                : products[m][m] >= HOPELESS * products[best][best]
                    ? 0
                    : StrictMath.pow(products[best][best] / products[m][m], STRICTNESS));
    double sum = Arrays.stream(even).reduce(0, Double::sum);
    return Arrays.stream(even).map(weight -> weight / sum).toArray();
  }

  /** Does what {@link #toward} did for models of format 2. */
  Blend towardAsReleased(Matrix recent) {
    return new Blend(movedBy(recentProducts(recent), RELEASED_INERTIA));
  }

  /** Returns these weights with the reach that suits their errors on a matrix. */
  public Blend guarded(Matrix matrix) {
    double squares =
        Arrays.stream(matrix.losses(new Blend(weights).ofRows(matrix))).reduce(0, Double::sum);
    return new Blend(weights, Math.sqrt(squares / matrix.rows()));
  }

  /** Few rows tell like machines apart poorly, so their weights are drawn together a little. */
  private static double[][] recentProducts(Matrix recent) {
    double[][] products = errorProducts(recent, Recency.weights(recent.rows()));
    for (int m = 0; m < products.length; m++) {
      products[m][m] *= 1 + RIDGE;
    }
    return products;
  }

  private double[] movedBy(double[][] products, double inertia) {
    double[] moved = minimizing(products).weights;
    Arrays.setAll(moved, m -> inertia * weights[m] + (1 - inertia) * moved[m]);
    return moved;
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
    if (reach == Double.POSITIVE_INFINITY) {
      return mean(outputs);
    }
    double low = quantile(outputs, STRAY_WEIGHT);
    double room = quantile(outputs, 1 - STRAY_WEIGHT) - low + reach;
    double sum = 0;
    for (int m = 0; m < weights.length; m++) {
      sum += weights[m] * Math.max(-reach, Math.min(room, outputs[m] - low));
    }
    return low + sum;
  }

  /** Returns the plain weighted mean, which is the same in any units. */
  public double mean(double[] outputs) {
    return dot(weights, outputs);
  }

  /** Returns the least output that has a share of the weight at or below it. */
  private double quantile(double[] outputs, double share) {
    double least = Double.POSITIVE_INFINITY;
    for (double candidate : outputs) {
      double below = 0;
      for (int m = 0; m < weights.length; m++) {
        below += outputs[m] <= candidate ? weights[m] : 0;
      }
      least = below >= share && candidate < least ? candidate : least;
    }
    return least;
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
