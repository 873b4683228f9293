package io.cobrastreams.machine;

/**
 * How alike two points are at distance r: {@code smooth / (1 + r²)⁴ + rough / (1 + r)⁴}.
 *
 * <p>The first term stands in for a Gaussian kernel and the second for an exponential one. Both are
 * positive definite, and unlike {@code exp} they vectorize and give the same bits on any machine.
 */
public record Kernel(double smooth, double rough) {
  /** Replaces the first {@code count} squared distances by the kernel's values. */
  public void apply(double[] squares, int count) {
    double smoothWeight = smooth;
    double roughWeight = rough;
    for (int i = 0; i < count; i++) {
      double s = 1 / (1 + squares[i]);
      double r = 1 / (1 + Math.sqrt(squares[i]));
      s *= s;
      r *= r;
      squares[i] = smoothWeight * (s * s) + roughWeight * (r * r);
    }
  }
}
