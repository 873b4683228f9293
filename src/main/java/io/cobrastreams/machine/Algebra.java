package io.cobrastreams.machine;

/**
 * The dense linear algebra that the learners need, with no native BLAS: that would tie the archive
 * to some platforms, and a model's bits to the processor that fitted it.
 *
 * <p>All of it is sums of scaled rows, which the JIT vectorizes. It does not vectorize dot
 * products.
 */
public final class Algebra {
  private static final int ROWS_IN_CACHE = 32;

  private Algebra() {}

  public static double dot(double[] a, double[] b) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < a.length; i += 2) {
      even += a[i] * b[i];
      odd += a[i + 1] * b[i + 1];
    }
    return even + odd + (i < a.length ? a[i] * b[i] : 0);
  }

  public static void addScaled(double[] target, int from, int to, double factor, double[] row) {
    for (int i = from; i < to; i++) {
      target[i] += factor * row[i];
    }
  }

  /** Adds {@code factors[k] * rows[k]} for k from {@code first} up to {@code last}. */
  public static void addRows(
      double[] target, int from, int to, double[] factors, double[][] rows, int first, int last) {
    int k = first;
    for (; k + 3 < last; k += 4) {
      addFourRows(target, from, to, factors, rows, k);
    }
    for (; k < last; k++) {
      addScaled(target, from, to, factors[k], rows[k]);
    }
  }

  private static void addFourRows(
      double[] target, int from, int to, double[] factors, double[][] rows, int k) {
    double a = factors[k];
    double b = factors[k + 1];
    double c = factors[k + 2];
    double d = factors[k + 3];
    double[] as = rows[k];
    double[] bs = rows[k + 1];
    double[] cs = rows[k + 2];
    double[] ds = rows[k + 3];
    for (int i = from; i < to; i++) {
      target[i] += a * as[i] + b * bs[i] + (c * cs[i] + d * ds[i]);
    }
  }

  /** Adds RᵀR, for a matrix R of these rows, to the upper triangle of a sum. */
  public static void addGram(double[][] sum, double[][] rows) {
    double[] factors = new double[rows.length];
    for (int first = 0; first < rows.length; first += ROWS_IN_CACHE) {
      int last = Math.min(first + ROWS_IN_CACHE, rows.length);
      for (int i = 0; i < sum.length; i++) {
        boolean any = false;
        for (int k = first; k < last; k++) {
          factors[k] = rows[k][i];
          any |= factors[k] != 0;
        }
        if (any) {
          addRows(sum[i], i, sum.length, factors, rows, first, last);
        }
      }
    }
  }

  public static double[][] transpose(double[][] rows, int columns) {
    double[][] transposed = new double[columns][rows.length];
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < columns; column++) {
        transposed[column][row] = rows[row][column];
      }
    }
    return transposed;
  }
}
