package io.cobrastreams.machine.kernel;

/**
 * How alike two points are at distance r: {@code smooth / (1 + r²)⁴ + rough / (1 + r)⁴}.
 *
 * <p>The first term stands in for a Gaussian kernel and the second for an exponential one. Both are
 * positive definite, and unlike {@code exp} they vectorize and give the same bits on any machine.
 */
public record Kernel(double smooth, double rough) {
  /** Replaces the first {@code count} squared distances by the kernel's values. */
  public void apply(double[] squares, int count) {
    for (int i = 0; i < count; i++) {
      squares[i] = at(squares[i]);
    }
  }

  /** Returns the value at a squared distance, with one division for both terms. */
  private double at(double square) {
    double s = square + 1;
    double r = Math.sqrt(square) + 1;
    double inverse = 1 / (s * r);
    return fourth(r * inverse) * smooth + fourth(s * inverse) * rough;
  }

  private static double fourth(double base) {
    double square = base * base;
    return square * square;
  }
}
