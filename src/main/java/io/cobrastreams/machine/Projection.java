package io.cobrastreams.machine;

/** Picks some of a vector's columns, and centers and scales each. */
public record Projection(int[] columns, double[] centers, double[] scales) {
  public Projection {
    if (centers.length != columns.length || scales.length != columns.length) {
      throw new IllegalArgumentException("a projection's arrays differ in length");
    }
  }

  /** Returns the number of picked columns. */
  public int size() {
    return columns.length;
  }

  /** Returns one coordinate of a vector's projection. */
  public double coordinate(int axis, double[] features) {
    return (features[columns[axis]] - centers[axis]) * scales[axis];
  }

  /** Projects every row of a data set, and returns one array for each axis. */
  public double[][] apply(Dataset data) {
    double[][] axes = new double[size()][data.rows()];
    for (int axis = 0; axis < size(); axis++) {
      double[] column = data.column(columns[axis]);
      for (int row = 0; row < column.length; row++) {
        axes[axis][row] = (column[row] - centers[axis]) * scales[axis];
      }
    }
    return axes;
  }
}
