package io.cobrastreams.consensus.classes;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.Rule;
import java.util.Arrays;
import java.util.List;

/**
 * From the machines' log-odds to probabilities: the pool's, with the odds of each class corrected
 * by how the pool did on that class's neighbors. Immutable and thread-safe.
 */
public final class ClassConsensus {
  /** At least a tenth of the allowed misses stay allowed. */
  private static final double MOST_CAUTION = 0.9;

  private final Matrix matrix;
  private final ClassBlend pool;
  private final Rule rule;
  private final double[] weights;
  private final Indicators indicators;
  private final List<Residuals> residuals;
  private final NeighborIndex[] indexes;

  /**
   * What the consensus says of a query.
   *
   * @param pooled the probabilities before the neighbors corrected them
   * @param neighbors how many the likeliest class had
   */
  public record ClassScores(
      double[] probabilities, double[] pooled, int neighbors, double[] outputs) {}

  /**
   * Indexes a matrix, once for each indicator.
   *
   * @param weights for each class, how many rows of the stream one of its rows stands for
   */
  public ClassConsensus(Matrix matrix, ClassBlend pool, Rule rule, double[] weights) {
    this.matrix = matrix;
    this.pool = pool;
    this.rule = rule;
    this.weights = weights;
    indicators = pool.indicators();
    if (matrix.machines() != indicators.count() * pool.weights().length
        || rule.quorum() > pool.weights().length
        || !(rule.shrinkage() > 0)
        || weights.length != indicators.classes()
        || !Arrays.stream(weights).allMatch(weight -> weight > 0 && Double.isFinite(weight))
        || !Arrays.stream(matrix.labels()).allMatch(c -> c >= 0 && c < weights.length)) {
      throw new IllegalArgumentException("the classes, matrix and pool do not suit each other");
    }
    residuals = Residuals.of(matrix, pool);
    indexes = residuals.stream().map(ClassConsensus::index).toArray(NeighborIndex[]::new);
  }

  /**
   * Returns the consensus of the newest rows of a stream, given the pool that was best before.
   *
   * @param released whether the model is of format 2, which takes each row for news
   */
  public static ClassConsensus recent(
      Matrix window, ClassBlend earlier, Rule rule, boolean released) {
    return over(window, earlier.toward(window, released ? 1 : earlier.caution(window)), rule);
  }

  /** Returns the consensus of rows that have the real rates, with the pool as it is. */
  public static ClassConsensus over(Matrix window, ClassBlend pool, Rule rule) {
    double[] alike = new double[pool.offsets().length];
    Arrays.fill(alike, 1);
    return new ClassConsensus(window, pool, rule, alike);
  }

  /** The index sums the squares of its errors, so it is given the roots of the variances. */
  private static NeighborIndex index(Residuals rows) {
    double[] deviations = Arrays.stream(rows.variances()).map(Math::sqrt).toArray();
    return new NeighborIndex(rows.matrix(), rows.misses(), deviations);
  }

  public Matrix matrix() {
    return matrix;
  }

  public ClassBlend pool() {
    return pool;
  }

  public Rule rule() {
    return rule;
  }

  public double[] weights() {
    return weights;
  }

  /** Judges a query by its outputs. */
  public ClassScores of(double[] outputs) {
    return judge(outputs, 0, 0);
  }

  /** Judges a row of the matrix, which with its copies is left out of its neighbors. */
  public ClassScores leavingOut(int row, int copies) {
    return judge(matrix.row(row), row, copies);
  }

  /**
   * Returns the share of these rows, in the order of time, to hold so that later ones get a share.
   */
  public double cautious(double coverage) {
    double independent = matrix.rows() / pool.runLength(matrix);
    return coverage
        + (1 - coverage)
            * Math.min(MOST_CAUTION, Math.sqrt(coverage / (1 - coverage) / independent));
  }

  /** Returns the conformal threshold on the rows of the matrix, each left out in turn. */
  public double threshold(double coverage) {
    double[][] forecasts = new double[matrix.rows()][];
    Arrays.setAll(forecasts, row -> leavingOut(row, 1).probabilities());
    return Probabilities.threshold(forecasts, matrix.labels(), weights, coverage);
  }

  private ClassScores judge(double[] outputs, int row, int copies) {
    double[] pooled = pool.of(outputs);
    double[] corrected = pooled.clone();
    int[] counts = new int[indexes.length];
    for (int i = 0; i < indexes.length; i++) {
      Neighborhood neighbors =
          indexes[i].neighbors(indicators.part(i, outputs), rule.epsilon(), rule.quorum());
      if (copies > 0) {
        Residuals own = residuals.get(i);
        neighbors = neighbors.without(copies, own.misses()[row], Math.sqrt(own.variances()[row]));
      }
      counts[i] = neighbors.count();
      double step = Residuals.step(neighbors.valueSum(), neighbors.errorSum(), rule.shrinkage());
      int c = indicators.classOf(i);
      double raised = pooled[c] * StrictMath.exp(step);
      // Of two classes only one is corrected, and the other gives way when they are normalized.
      corrected[c] = indexes.length == 1 ? raised : raised / (raised + 1 - pooled[c]);
    }
    double[] probabilities = atRealRates(corrected);
    int neighbors = counts[indicators.speakingOf(Probabilities.likeliest(probabilities))];
    return new ClassScores(probabilities, atRealRates(pooled), neighbors, outputs);
  }

  /** Corrects shares by Bayes' rule, where the sample holds more than its share of some classes. */
  public double[] atRealRates(double[] shares) {
    for (int c = 0; c < shares.length; c++) {
      shares[c] *= weights[c];
    }
    return Probabilities.normalize(shares);
  }
}
