package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Cholesky;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Chooses a scale for each axis, the kernel's two weights and the noise, by climbing the marginal
 * likelihood of a Gaussian process with Adam. Each step sees another small batch of rows, since the
 * cost is cubic in them.
 */
final class KernelTuner {
  private static final int STEPS = 40;
  private static final int BATCH_ROWS = 200;
  private static final double RATE = 0.3;
  private static final double LEAST_NOISE = 1e-5;

  /** The weight of a weak prior that keeps few rows from driving a parameter to an extreme. */
  private static final double PRIOR = 0.05;

  private final double[][] axes;
  private final double[] labels;
  private final int smooth;
  private final int rough;
  private final int noise;

  /** The logarithm of each axis's squared scale, and then of the three above. */
  private final double[] logs;

  /** Tunes for standardized axes and labels, whose rows are in random order. */
  KernelTuner(double[][] axes, double[] labels) {
    this.axes = axes;
    this.labels = labels;
    smooth = axes.length;
    rough = smooth + 1;
    noise = smooth + 2;
    logs = new double[parameters(axes.length)];
    Arrays.fill(logs, StrictMath.log(0.05 / Math.max(1, axes.length)));
    logs[smooth] = 0;
    logs[rough] = -2;
    logs[noise] = -2.5;
    climb();
  }

  /** Returns how many numbers are tuned for so many axes. */
  static int parameters(int axes) {
    return axes + 3;
  }

  double scale(int axis) {
    return StrictMath.exp(logs[axis] / 2);
  }

  Kernel kernel() {
    return new Kernel(StrictMath.exp(logs[smooth]), StrictMath.exp(logs[rough]));
  }

  double noise() {
    return StrictMath.exp(logs[noise]) + LEAST_NOISE;
  }

  private void climb() {
    double[] start = logs.clone();
    double[] momentum = new double[logs.length];
    double[] energy = new double[logs.length];
    int size = Math.min(BATCH_ROWS, labels.length);
    for (int step = 1; step <= STEPS; step++) {
      double[] slopes = slopes(batch(step, size));
      double rate = RATE * Math.min(1, 2.0 * (STEPS + 1 - step) / STEPS);
      for (int p = 0; p < logs.length; p++) {
        double slope = slopes[p] - PRIOR * size / labels.length * (logs[p] - start[p]);
        momentum[p] += 0.3 * (slope - momentum[p]);
        energy[p] += 0.1 * (slope * slope - energy[p]);
        double mean = momentum[p] / (1 - StrictMath.pow(0.7, step));
        double spread = Math.sqrt(energy[p] / (1 - StrictMath.pow(0.9, step)));
        logs[p] += rate * mean / (spread + 1e-9);
      }
    }
  }

  /** Returns the gradient ½ tr((ααᵀ − K⁻¹) ∂K) on one batch, where α = K⁻¹y. */
  private double[] slopes(int[] batch) {
    int size = batch.length;
    double[][] points = new double[axes.length][];
    Arrays.setAll(points, axis -> pick(axes[axis], batch, scale(axis)));
    double[][] squares = new double[size][size];
    double[][] covariance = new double[size][];
    Kernel kernel = kernel();
    for (int i = 0; i < size; i++) {
      for (double[] axis : points) {
        addSquares(squares[i], i, axis);
      }
      covariance[i] = squares[i].clone();
      kernel.apply(covariance[i], size);
    }
    Cholesky system = new Cholesky(covariance, noise());
    double[] alpha = system.solve(pick(labels, batch, 1));
    double[][] inverse = system.inverse();

    double[] slopes = new double[logs.length];
    double[] pulls = new double[size];
    double[][] axisSlopes = new double[axes.length][size];
    for (int i = 0; i < size; i++) {
      double diagonal = (alpha[i] * alpha[i] - inverse[i][i]) / 2;
      slopes[smooth] += diagonal * kernel.smooth();
      slopes[rough] += diagonal * kernel.rough();
      slopes[noise] += diagonal * (noise() - LEAST_NOISE);
      for (int j = i + 1; j < size; j++) {
        double weight = alpha[i] * alpha[j] - inverse[i][j];
        double distance = Math.sqrt(squares[i][j]);
        double s = 1 / (1 + squares[i][j]);
        double r = 1 / (1 + distance);
        double smoothPart = weight * kernel.smooth() * (s * s) * (s * s);
        double roughPart = weight * kernel.rough() * (r * r) * (r * r);
        slopes[smooth] += smoothPart;
        slopes[rough] += roughPart;
        pulls[j] = -4 * smoothPart * s - 2 * roughPart * r / (distance + 1e-12);
      }
      for (int axis = 0; axis < axes.length; axis++) {
        addWeightedSquares(axisSlopes[axis], i, points[axis], pulls);
      }
    }
    for (int axis = 0; axis < axes.length; axis++) {
      slopes[axis] = Arrays.stream(axisSlopes[axis]).sum();
    }
    return slopes;
  }

  /** Alternates random rows, which show the broad shape, and close ones, which show the detail. */
  private int[] batch(int step, int size) {
    if (step % 2 == 1 || size == labels.length) {
      return IntStream.range(0, size).map(i -> (step * size + i) % labels.length).toArray();
    }
    double[] distances = new double[labels.length];
    for (int axis = 0; axis < axes.length; axis++) {
      double scale = scale(axis);
      for (int row = 0; row < distances.length; row++) {
        double gap = (axes[axis][row] - axes[axis][step]) * scale;
        distances[row] += gap * gap;
      }
    }
    double reach = Arrays.stream(distances).sorted().toArray()[size - 1];
    return IntStream.range(0, labels.length)
        .filter(r -> distances[r] <= reach)
        .limit(size)
        .toArray();
  }

  private static double[] pick(double[] values, int[] rows, double scale) {
    return Arrays.stream(rows).mapToDouble(row -> values[row] * scale).toArray();
  }

  private static void addSquares(double[] sums, int i, double[] axis) {
    double own = axis[i];
    for (int j = i + 1; j < axis.length; j++) {
      sums[j] += (axis[j] - own) * (axis[j] - own);
    }
  }

  private static void addWeightedSquares(double[] sums, int i, double[] axis, double[] weights) {
    double own = axis[i];
    for (int j = i + 1; j < axis.length; j++) {
      sums[j] += weights[j] * (axis[j] - own) * (axis[j] - own);
    }
  }
}
