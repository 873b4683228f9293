package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.model.ClosestRows.CutView;
import io.cobrastreams.model.Estimator.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** Predicts numbers. */
public final class Regressor extends Predictor {
  public final List<Estimator> cuts;
  public final GapWidening gaps;
  public final Scale scale;

  /**
   * What lies between the user's units and the matrices'.
   *
   * @param labels for each cut, its matrix's labels in the user's units; none if it is in those
   * @param stepCorrelation how alike the errors at two steps of one forecast are
   */
  public record Scale(
      ErrorScale errors, Bounds bounds, List<double[]> labels, double stepCorrelation) {
    public static final Scale PLAIN = new Scale(ErrorScale.PLAIN, Bounds.NONE, List.of(), 0);

    public Scale {
      if (!(stepCorrelation >= 0 && stepCorrelation <= 1)) {
        throw new IllegalArgumentException("the correlation of the steps is out of range");
      }
    }

    Scale following(List<JudgedRow> rows, int window) {
      double[] newer = rows.stream().mapToDouble(JudgedRow::plain).toArray();
      List<double[]> all =
          labels.stream()
              .map(old -> ArrayUtils.addAll(old, newer))
              .map(both -> Arrays.copyOfRange(both, Math.max(0, both.length - window), both.length))
              .toList();
      return new Scale(
          errors, newer.length == 0 ? bounds : bounds.following(newer), all, stepCorrelation);
    }
  }

  /** Takes at least one cut. */
  public Regressor(List<Estimator> cuts, boolean median, GapWidening gaps, Scale scale) {
    super(median);
    this.scale = scale;
    this.gaps = gaps;
    if (cuts.isEmpty()) {
      throw new IllegalArgumentException("there are no cuts");
    }
    this.cuts = List.copyOf(cuts);
  }

  @Override
  Prediction predict(Query query) {
    List<Estimate> estimates = new ArrayList<>(cuts.size());
    Units units = scale.errors.of(query.features());
    for (Estimator cut : cuts) {
      estimates.add(cut.estimate(query, units, scale.errors.spreadOf(query.features())));
    }
    Estimate free = estimates.size() == 1 ? estimates.get(0) : combine(estimates);
    double below = gaps.widen(free.below(), query.readings());
    double above = gaps.widen(free.above(), query.readings());
    Bounds bounds = scale.bounds;
    double value = bounds.hold(free.value());
    Distribution distribution = free.distribution();
    double widening =
        free.below() + free.above() > 0 ? (below + above) / (free.below() + free.above()) : 1;
    return new Prediction(
        new Estimate(
            value,
            below,
            above,
            free.neighbors(),
            free.outputs(),
            bounds.hold(free.blend()),
            distribution == null ? null : possible(distribution, free.value(), widening)),
        bounds.hold(cuts.get(0).interval.floored(value - below)),
        bounds.hold(value + above),
        query,
        query.closest() == null ? List.of() : query.closest().among(views(estimates, units)));
  }

  /** Widens a distribution around a value as gaps have widened its interval, within the bounds. */
  private Distribution possible(Distribution free, double value, double widening) {
    Distribution held =
        free.through(
            label -> scale.bounds.hold(widening == 1 ? label : value + widening * (label - value)));
    return scale.bounds.whole() ? held.withWholeMedian() : held;
  }

  private Estimate combine(List<Estimate> estimates) {
    double[] outputs = new double[estimates.get(0).outputs().length];
    Arrays.setAll(outputs, m -> middle(estimates, each -> each.outputs()[m]));
    List<Distribution> parts =
        estimates.stream().flatMap(each -> Stream.ofNullable(each.distribution())).toList();
    double neighbors = estimates.stream().mapToInt(Estimate::neighbors).average().orElse(0);
    return new Estimate(
        middle(estimates, Estimate::value),
        middle(estimates, Estimate::below),
        middle(estimates, Estimate::above),
        (int) Math.ceil(neighbors),
        outputs,
        middle(estimates, Estimate::blend),
        parts.isEmpty()
            ? null
            : new Distribution(
                level -> middle(parts, part -> part.local().applyAsDouble(level)),
                level -> middle(parts, part -> part.pooled().applyAsDouble(level))));
  }

  private List<CutView> views(List<Estimate> estimates, Units units) {
    return IntStream.range(0, cuts.size())
        .mapToObj(
            c ->
                new CutView(
                    cuts.get(c).matrix.outputs(),
                    scale.labels.isEmpty() ? cuts.get(c).matrix.labels() : scale.labels.get(c),
                    cuts.get(c).rule,
                    units.of(estimates.get(c).outputs().clone())))
        .toList();
  }

  @Override
  double blend(double[] features, int place) {
    double sum = 0;
    for (Estimator cut : cuts) {
      sum += cut.blendOf(cut.ensemble, features);
    }
    return sum / cuts.size();
  }

  @Override
  public double loss(List<Ensemble> ensembles, double[] features, double label) {
    double miss = cuts.get(0).blendOf(ensembles.get(0), features) - label;
    return miss * miss;
  }

  @Override
  public JudgedRow judge(double[] features, double label) {
    Units units = scale.errors.of(features);
    double[][] outputs =
        cuts.stream().map(cut -> units.of(cut.outputs(features))).toArray(double[][]::new);
    Scaling scaling = scale.errors.scaling();
    return new JudgedRow(
        outputs,
        scaling.judged(units.of(label), outputs[0], scaling.spreadOf(features)),
        label,
        scale.errors.spreadOf(features));
  }

  @Override
  public Predictor following(List<JudgedRow> rows, HistorySpec historySpec) {
    return new Regressor(
        IntStream.range(0, cuts.size())
            .mapToObj(
                cut ->
                    cuts.get(cut)
                        .following(
                            ofCut(cut, rows),
                            labelsOf(rows),
                            rows.stream().mapToDouble(JudgedRow::spread).toArray(),
                            historySpec))
            .toList(),
        median,
        gaps,
        scale.following(rows, historySpec.window()));
  }

  @Override
  boolean hasMachines(int count) {
    return cuts.stream().allMatch(cut -> cut.matrix.machines() == count);
  }

  @Override
  Matrix matrix() {
    return cuts.get(0).matrix;
  }

  @Override
  public Rule rule() {
    return cuts.get(0).rule;
  }
}
