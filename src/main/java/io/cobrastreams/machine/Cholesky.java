package io.cobrastreams.machine;

/** Factors A + λI, for a symmetric A that is given by its upper triangle, into UᵀU. */
public final class Cholesky {
  private final double[][] upper;
  private final int size;

  public Cholesky(double[][] matrix, double lambda) {
    size = matrix.length;
    upper = new double[size][];
    double[] factors = new double[size];
    for (int i = 0; i < size; i++) {
      Learner.stopIfCancelled();
      double[] row = matrix[i].clone();
      row[i] += lambda;
      for (int k = 0; k < i; k++) {
        factors[k] = -upper[k][i];
      }
      Algebra.addRows(row, i, size, factors, upper, 0, i);
      if (!(row[i] > 0)) {
        throw new ArithmeticException("its equations have no stable solution");
      }
      double scale = 1 / Math.sqrt(row[i]);
      for (int j = i; j < size; j++) {
        row[j] *= scale;
      }
      upper[i] = row;
    }
  }

  /** Returns the x for which (A + λI) x = b. */
  public double[] solve(double[] b) {
    double[] x = b.clone();
    for (int i = 0; i < size; i++) {
      x[i] /= upper[i][i];
      Algebra.addScaled(x, i + 1, size, -x[i], upper[i]);
    }
    return solveUpper(x);
  }

  /** Replaces b by the x for which U x = b, and returns it. */
  public double[] solveUpper(double[] x) {
    for (int i = size - 1; i >= 0; i--) {
      double rest = x[i];
      for (int j = i + 1; j < size; j++) {
        rest -= upper[i][j] * x[j];
      }
      x[i] = rest / upper[i][i];
    }
    return x;
  }

  /** Replaces B, given by its rows, by the X for which Uᵀ X = B. */
  public void solveLower(double[][] rows) {
    solveLower(rows, false);
  }

  private void solveLower(double[][] rows, boolean triangular) {
    double[] factors = new double[size];
    for (int i = 0; i < size; i++) {
      for (int k = 0; k < i; k++) {
        factors[k] = -upper[k][i];
      }
      double[] row = rows[i];
      int length = triangular ? i + 1 : row.length;
      Algebra.addRows(row, 0, length, factors, rows, 0, i);
      double scale = 1 / upper[i][i];
      for (int j = 0; j < length; j++) {
        row[j] *= scale;
      }
    }
  }

  /** Returns the upper triangle of the inverse of A + λI. */
  public double[][] inverse() {
    double[][] lowerInverse = new double[size][size];
    for (int i = 0; i < size; i++) {
      lowerInverse[i][i] = 1;
    }
    solveLower(lowerInverse, true);
    double[][] inverse = new double[size][size];
    Algebra.addGram(inverse, lowerInverse);
    return inverse;
  }
}
