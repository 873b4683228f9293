package io.cobrastreams.machine;

/**
 * Picks some of a vector's columns, and centers, bends and scales each.
 *
 * @param bends 0 for a straight axis; else b, which takes a distance u from the center to log(1 +
 *     bu) / b and so draws in a long tail
 */
public record Projection(int[] columns, double[] centers, double[] bends, double[] scales) {
  public Projection {
    if (centers.length != columns.length
        || bends.length != columns.length
        || scales.length != columns.length) {
      throw new IllegalArgumentException("a projection's arrays differ in length");
    }
  }

  /** Makes a projection with straight axes. */
  public Projection(int[] columns, double[] centers, double[] scales) {
    this(columns, centers, new double[columns.length], scales);
  }

  /** Bends a distance from the center. */
  public static double bend(double distance, double bend) {
    return bend == 0
        ? distance
        : Math.copySign(StrictMath.log1p(bend * Math.abs(distance)) / bend, distance);
  }

  /** Returns the number of picked columns. */
  public int size() {
    return columns.length;
  }

  /** Returns one coordinate of a vector's projection. */
  public double coordinate(int axis, double[] features) {
    return bend(features[columns[axis]] - centers[axis], bends[axis]) * scales[axis];
  }

  /** Projects every row of a data set, and returns one array for each axis. */
  public double[][] apply(Dataset data) {
    double[][] axes = new double[size()][data.rows()];
    for (int axis = 0; axis < size(); axis++) {
      double[] column = data.column(columns[axis]);
      for (int row = 0; row < column.length; row++) {
        axes[axis][row] = bend(column[row] - centers[axis], bends[axis]) * scales[axis];
      }
    }
    return axes;
  }
}
