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

  private volatile @Nullable Distributions distributions;

  /**
   * What one cut says about a query, in the user's units.
   *
   * @param distribution null unless it was asked for
   */
  record Estimate(
      double value,
      double below,
      double above,
      int neighbors,
      double[] outputs,
      double blend,
      @Nullable Distribution distribution) {}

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

  Estimate estimate(Predictor.Query query, Units units, double spread) {
    double[] features = query.features();
    double[] plain =
        ensemble.outputs(
            features,
            units.back(meanLabel),
            Ensemble.warning(query.machines(), "the mean label", query.warnings()));
    double[] outputs = units.equals(Units.PLAIN) ? plain : units.of(plain.clone());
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
        units.back(value),
        units.unit() * spread * interval.below(value, neighbors),
        units.unit() * spread * interval.above(value, neighbors),
        count,
        plain,
        units.back(interval.floored(blended)),
        query.wantsDistribution()
            ? distributions().of(outputs, value, neighbors, spread).through(units::back)
            : null);
  }

  /** Two threads may both work them out, and get the same. */
  private Distributions distributions() {
    Distributions ready = distributions;
    if (ready == null) {
      ready = new Distributions(this, index);
      distributions = ready;
    }
    return ready;
  }

  /** Returns the blend of the machines' outputs for a vector. */
  public double blendOf(double[] features) {
    return blend.mean(outputs(features));
  }

  double[] outputs(double[] features) {
    return ensemble.outputs(features, standIn(features), Ensemble.QUIET);
  }

  Estimator following(
      List<double[]> rows, double[] labels, double[] spreads, HistorySpec historySpec) {
    Window newest =
        Window.of(
            matrix.followedBy(rows, labels, spreads, historySpec.window()),
            blend,
            historySpec.isReleased());
    return over(newest, ensemble, rule, historySpec.coverage(), interval.nonNegative());
  }

  double blendOf(Ensemble machines, double[] features) {
    return blend.mean(machines.weighted(features, blend.weights(), standIn(features)));
  }

  private double standIn(double[] features) {
    return ensemble.scaling().ofMachines(features).back(meanLabel);
  }
}
