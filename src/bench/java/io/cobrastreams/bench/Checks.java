package io.cobrastreams.bench;

/** A fast path is timed only after it has given its baseline's answers. */
public final class Checks {
  private Checks() {}

  public static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }

  /** Tells whether two sums differ by no more than their order of addition explains. */
  public static boolean close(double one, double other) {
    return Math.abs(one - other) <= 1e-9 * Math.max(1, Math.abs(one));
  }
}
