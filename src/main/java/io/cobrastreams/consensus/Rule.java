package io.cobrastreams.consensus;

import java.util.Arrays;

/**
 * Who is a neighbor, and how neighbors make a prediction.
 *
 * @param shrinkage λ, which is added to the neighbor count so that few neighbors correct little
 */
public record Rule(double epsilon, int quorum, Target target, double shrinkage) {
  /** What the neighbors' consensus is about. */
  public enum Target {
    /** The paper's rule: the mean label, and 0 with no neighbor. */
    LABELS_OR_ZERO,
    /** The mean label, and the machines' blend with no neighbor. */
    LABELS,
    /** The machines' blend, plus the shrunken mean of its residuals. */
    RESIDUALS,
    /** The same, for rows in the order of time: the newer a residual, the more it counts. */
    RECENT_RESIDUALS;

    /** Tells whether neighbors correct the blend, and do not replace it. */
    public boolean correctsBlend() {
      return this == RESIDUALS || this == RECENT_RESIDUALS;
    }

    /** Returns what rows with these labels and blends bring to a consensus. */
    public double[] values(double[] labels, double[] blends) {
      double[] values = new double[labels.length];
      Arrays.setAll(values, row -> correctsBlend() ? labels[row] - blends[row] : labels[row]);
      return this == RECENT_RESIDUALS ? Recency.weigh(values) : values;
    }

    /** Predicts from a query's blend and the count and sum of its neighbors' values. */
    public double predict(double blend, double count, double valueSum, double shrinkage) {
      if (count == 0) {
        return this == LABELS_OR_ZERO ? 0 : blend;
      }
      return (correctsBlend() ? blend : 0) + valueSum / (count + shrinkage);
    }
  }

  public Rule {
    if (!(epsilon >= 0 && shrinkage >= 0 && Double.isFinite(epsilon)) || quorum < 1) {
      throw new IllegalArgumentException("epsilon, quorum or shrinkage is out of range");
    }
  }

  /** Predicts from a query's blend and its neighbors. */
  public double predict(double blend, Neighborhood neighbors) {
    return target.predict(blend, neighbors.count(), neighbors.valueSum(), shrinkage);
  }
}
