package io.cobrastreams.model;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.ResidualDistribution;
import io.cobrastreams.consensus.Rule;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gives one cut's queries their distributions. A residual counts as a share of its row's interval,
 * so quantiles widen wherever that does.
 */
final class Distributions {
  private final Estimator cut;
  private final ResidualDistribution residuals;

  /** In time, the median is a blend of its own, as some machines there aim at it. */
  private final @Nullable Blend median;

  Distributions(Estimator cut, NeighborIndex index) {
    this.cut = cut;
    Matrix matrix = cut.matrix;
    Rule rule = cut.rule;
    median = rule.target() == Rule.Target.RECENT_RESIDUALS ? Blend.ofMedian(matrix) : null;
    double[] blends = cut.blend.ofRows(matrix);
    double[] values = rule.target().values(matrix.labels(), blends);
    double[] shares = new double[matrix.rows()];
    for (int row = 0; row < shares.length; row++) {
      double[] outputs = matrix.row(row);
      Neighborhood others =
          index
              .neighbors(outputs, rule.epsilon(), rule.quorum())
              .without(1, values[row], cut.errors[row]);
      double value = rule.predict(blends[row], others);
      double width = matrix.spread(row) * width(value, others);
      shares[row] = width > 0 ? (matrix.labels()[row] - center(outputs, value)) / width : 0;
    }
    residuals = new ResidualDistribution(index, rule, shares);
  }

  Distribution of(double[] outputs, double value, Neighborhood neighbors, double spread) {
    double center = center(outputs, value);
    double width = spread * width(value, neighbors);
    DoubleUnaryOperator near = residuals.near(outputs);
    // In time, neighbors share their luck, so they give the shape and do not move the median.
    double luck = median == null ? 0 : near.applyAsDouble(0.5) - residuals.pooled(0.5);
    return new Distribution(near.andThen(share -> share - luck), residuals::pooled)
        .through(share -> center + share * width);
  }

  private double center(double[] outputs, double value) {
    return median == null ? value : median.of(outputs);
  }

  private double width(double value, Neighborhood neighbors) {
    return cut.interval.below(value, neighbors) + cut.interval.above(value, neighbors);
  }
}
