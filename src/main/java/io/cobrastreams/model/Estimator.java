package io.cobrastreams.model;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Interval;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.NeighborIndex;
import io.cobrastreams.consensus.Neighborhood;
import io.cobrastreams.consensus.Repeats;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.Window;
import io.cobrastreams.machine.encoding.TermEncoding;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** COBRA on one cut of the rows: the machines, their matrix, and the calibrated parameters. */
public final class Estimator {
  public final Ensemble ensemble;
  public final Matrix matrix;

  /** COBRA's absolute error on each row of the matrix, when the row is not its own neighbor. */
  public final double[] errors;

  public final Blend blend;
  public final Rule rule;
  public final Interval interval;
  public final Repeats repeats;
  private final NeighborIndex index;
  private final double meanLabel;

  /** What one cut says about a query. */
  record Estimate(
      double value, double below, double above, int neighbors, double[] outputs, double blend) {}

  /** Puts the parts together and indexes the matrix. */
  public Estimator(
      Ensemble ensemble,
      Matrix matrix,
      double[] errors,
      Blend blend,
      Rule rule,
      Interval interval,
      Repeats repeats) {
    this(ensemble, matrix, errors, blend, rule, interval, repeats, null);
  }

  /** Takes the matrix's index, if there is one already. */
  private Estimator(
      Ensemble ensemble,
      Matrix matrix,
      double[] errors,
      Blend blend,
      Rule rule,
      Interval interval,
      Repeats repeats,
      @Nullable NeighborIndex ready) {
    this.ensemble = ensemble;
    this.matrix = matrix;
    this.errors = errors;
    this.blend = blend;
    this.rule = rule;
    this.interval = interval;
    this.repeats = repeats;
    int machines = ensemble.machines().size();
    if (machines != matrix.machines()
        || machines != blend.weights().length
        || machines < rule.quorum()) {
      throw new IllegalArgumentException("the machines, matrix and quorum do not suit each other");
    }
    index =
        ready != null
            ? ready
            : new NeighborIndex(
                matrix, rule.target().values(matrix.labels(), blend.ofRows(matrix)), errors);
    // A plain sum, as the compensated one of DoubleStream differs between JDKs.
    meanLabel = Arrays.stream(matrix.labels()).reduce(0, Double::sum) / matrix.rows();
  }

  /** Returns the estimator whose matrix is a window of the newest rows. */
  public static Estimator over(
      Window window, Ensemble ensemble, Rule rule, double coverage, boolean nonNegative) {
    NeighborIndex index = window.index();
    return new Estimator(
        ensemble,
        window.matrix(),
        window.errors(),
        window.blend(),
        rule,
        window.interval(index, rule, coverage, nonNegative),
        Repeats.NONE,
        index);
  }

  Estimate estimate(double[] features, List<String> names, List<String> warnings) {
    double[] outputs =
        ensemble.outputs(features, meanLabel, Ensemble.warning(names, "the mean label", warnings));
    Neighborhood neighbors = index.neighbors(outputs, rule.epsilon(), rule.quorum());
    double blended = blend.of(outputs);
    double value = rule.predict(blended, neighbors);
    int count = neighbors.count();
    TermEncoding encoding = ensemble.encoding();
    int repeat = repeats.find(encoding == null ? features : encoding.identity(features));
    if (repeat >= 0) {
      value = repeats.correct(value, repeat);
      count = Math.max(count, (int) repeats.counts()[repeat]);
    }
    value = interval.floored(value);
    return new Estimate(
        value,
        interval.below(value, neighbors),
        interval.above(value, neighbors),
        count,
        outputs,
        interval.floored(blended));
  }

  /** Returns the blend of the machines' outputs for a vector. */
  public double blendOf(double[] features) {
    return blend.of(outputs(features));
  }

  double[] outputs(double[] features) {
    return ensemble.outputs(features, meanLabel, Ensemble.QUIET);
  }

  Estimator following(List<double[]> rows, double[] labels, HistorySpec historySpec) {
    Window newest = Window.of(matrix.followedBy(rows, labels, historySpec.window()), blend);
    return over(newest, ensemble, rule, historySpec.coverage(), interval.nonNegative());
  }

  double blendOf(Ensemble machines, double[] features) {
    return blend.of(machines.weighted(features, blend.weights(), meanLabel));
  }
}
