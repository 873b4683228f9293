package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.model.ClosestRows.CutView;
import io.cobrastreams.model.Estimator.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Predicts numbers. */
public final class Regressor extends Predictor {
  public final List<Estimator> cuts;
  public final GapWidening gaps;

  /** Takes at least one cut. */
  public Regressor(List<Estimator> cuts, boolean median, GapWidening gaps) {
    super(median);
    this.gaps = gaps;
    if (cuts.isEmpty()) {
      throw new IllegalArgumentException("there are no cuts");
    }
    this.cuts = List.copyOf(cuts);
  }

  @Override
  Prediction predict(Query query) {
    List<Estimate> estimates = new ArrayList<>(cuts.size());
    for (Estimator cut : cuts) {
      estimates.add(cut.estimate(query.features(), query.machines(), query.warnings()));
    }
    Estimate estimate = estimates.size() == 1 ? estimates.get(0) : combine(estimates);
    double lower =
        cuts.get(0)
            .interval
            .floored(estimate.value() - gaps.widen(estimate.below(), query.readings()));
    double upper = estimate.value() + gaps.widen(estimate.above(), query.readings());
    return new Prediction(
        estimate,
        lower,
        upper,
        query,
        query.closest() == null ? List.of() : query.closest().among(views(estimates)));
  }

  private Estimate combine(List<Estimate> estimates) {
    double[] outputs = new double[estimates.get(0).outputs().length];
    Arrays.setAll(outputs, m -> middle(estimates, each -> each.outputs()[m]));
    double neighbors = estimates.stream().mapToInt(Estimate::neighbors).average().orElse(0);
    return new Estimate(
        middle(estimates, Estimate::value),
        middle(estimates, Estimate::below),
        middle(estimates, Estimate::above),
        (int) Math.ceil(neighbors),
        outputs,
        middle(estimates, Estimate::blend));
  }

  private List<CutView> views(List<Estimate> estimates) {
    return IntStream.range(0, cuts.size())
        .mapToObj(
            c ->
                new CutView(
                    cuts.get(c).matrix.outputs(),
                    cuts.get(c).matrix.labels(),
                    cuts.get(c).rule,
                    estimates.get(c).outputs()))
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
  public double[][] outputs(double[] features) {
    return cuts.stream().map(cut -> cut.outputs(features)).toArray(double[][]::new);
  }

  @Override
  public Predictor following(List<double[][]> rows, double[] labels, HistorySpec historySpec) {
    return new Regressor(
        IntStream.range(0, cuts.size())
            .mapToObj(cut -> cuts.get(cut).following(ofCut(cut, rows), labels, historySpec))
            .toList(),
        median,
        gaps);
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
