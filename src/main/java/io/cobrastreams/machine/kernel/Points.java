package io.cobrastreams.machine.kernel;

import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Projection;
import java.util.Arrays;

/**
 * Training rows as points in a projected space, to measure a query's distance to each.
 *
 * @param axes one array of coordinates for each axis, so that the JIT vectorizes across points
 */
public record Points(Projection projection, double[][] axes, int count) {
  private static final double FARTHEST = 1e60;
  private static final ThreadLocal<double[]> SCRATCH = ThreadLocal.withInitial(() -> new double[0]);

  public Points {
    if (axes.length != projection.size()
        || Arrays.stream(axes).anyMatch(axis -> axis.length != count)) {
      throw new IllegalArgumentException("a machine's points are ragged");
    }
  }

  /** Projects every row of a data set. */
  public static Points of(Dataset data, Projection projection) {
    return new Points(projection, projection.apply(data), data.rows());
  }

  /** Returns some of the points. */
  Points pick(int[] rows) {
    double[][] picked = new double[axes.length][rows.length];
    for (int axis = 0; axis < axes.length; axis++) {
      for (int i = 0; i < rows.length; i++) {
        picked[axis][i] = axes[axis][rows[i]];
      }
    }
    return new Points(projection, picked, rows.length);
  }

  /** Returns one point's coordinates. */
  double[] point(int row) {
    double[] point = new double[axes.length];
    Arrays.setAll(point, axis -> axes[axis][row]);
    return point;
  }

  /** Returns how alike each of the points is to another. */
  double[] likeness(double[] point, Kernel kernel) {
    double[] values = Arrays.copyOf(squaredDistancesFrom(point), count);
    kernel.apply(values, count);
    return values;
  }

  /** Returns the squared distances in this thread's buffer, which is at least as long as needed. */
  double[] squaredDistances(double[] features) {
    return squaredDistancesFrom(project(features));
  }

  /** Returns a vector's coordinates, cut so that powers of its distances stay finite. */
  double[] project(double[] features) {
    double[] point = new double[axes.length];
    for (int axis = 0; axis < point.length; axis++) {
      double coordinate = projection.coordinate(axis, features);
      point[axis] =
          Math.abs(coordinate) <= FARTHEST ? coordinate : Math.copySign(FARTHEST, coordinate);
    }
    return point;
  }

  double[] squaredDistancesFrom(double[] point) {
    double[] distances = SCRATCH.get();
    if (distances.length < count) {
      distances = new double[count];
      SCRATCH.set(distances);
    }
    Arrays.fill(distances, 0, count, 0);
    int axis = 0;
    for (; axis + 1 < axes.length; axis += 2) {
      addSquares(axes[axis], point[axis], axes[axis + 1], point[axis + 1], distances);
    }
    if (axis < axes.length) {
      addSquares(axes[axis], point[axis], distances);
    }
    return distances;
  }

  private static void addSquares(double[] xs, double x, double[] ys, double y, double[] sums) {
    for (int i = 0; i < xs.length; i++) {
      double dx = xs[i] - x;
      double dy = ys[i] - y;
      sums[i] = sums[i] + dx * dx + dy * dy;
    }
  }

  private static void addSquares(double[] xs, double x, double[] sums) {
    for (int i = 0; i < xs.length; i++) {
      double dx = xs[i] - x;
      sums[i] += dx * dx;
    }
  }
}
