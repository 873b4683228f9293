package io.cobrastreams.model;

import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.Rule;
import io.cobrastreams.consensus.classes.ClassConsensus.ClassScores;
import io.cobrastreams.consensus.classes.Probabilities;
import io.cobrastreams.explanation.Explainer;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.model.ClosestRows.CutView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Predicts classes. */
public final class Classifier extends Predictor {
  final String label;
  public final Classes classes;

  /** Each class's share of the rows. */
  public final double[] rates;

  public final List<ClassEstimator> cuts;
  private final double threshold;

  /** Takes at least one cut. */
  public Classifier(
      String label, Classes classes, double[] rates, List<ClassEstimator> cuts, boolean median) {
    super(median);
    if (cuts.isEmpty()
        || rates.length != classes.size()
        || cuts.stream().anyMatch(cut -> cut.consensus().weights().length != rates.length)) {
      throw new IllegalArgumentException("the cuts and the classes do not suit each other");
    }
    this.label = label;
    this.classes = classes;
    this.rates = rates;
    this.cuts = List.copyOf(cuts);
    threshold = middle(cuts, ClassEstimator::threshold);
  }

  @Override
  Classes classes() {
    return classes;
  }

  @Override
  Classification baseRates() {
    return new Classification(label, classes, rates, Double.POSITIVE_INFINITY);
  }

  @Override
  Prediction predict(Query query) {
    List<ClassScores> allScores = new ArrayList<>(cuts.size());
    for (ClassEstimator cut : cuts) {
      double[] outputs =
          cut.outputs(
              query.features(),
              Ensemble.warning(query.machines(), "the base rate", query.warnings()));
      allScores.add(cut.consensus().of(outputs));
    }
    ClassScores scores = allScores.size() == 1 ? allScores.get(0) : combine(allScores);
    return new Prediction(
        new Classification(label, classes, scores.probabilities(), threshold),
        scores,
        query,
        query.closest() == null
            ? List.of()
            : query
                .closest()
                .among(views(allScores, Probabilities.likeliest(scores.probabilities()))));
  }

  private ClassScores combine(List<ClassScores> allScores) {
    return new ClassScores(
        shares(allScores, ClassScores::probabilities),
        shares(allScores, ClassScores::pooled),
        (int) Math.ceil(allScores.stream().mapToInt(ClassScores::neighbors).average().orElse(0)),
        middles(allScores, ClassScores::outputs));
  }

  /** Medians need not add up to 1, and may all be 0. */
  private double[] shares(List<ClassScores> allScores, Function<ClassScores, double[]> part) {
    return Probabilities.normalize(
        Arrays.stream(middles(allScores, part)).map(share -> share + Double.MIN_NORMAL).toArray());
  }

  private double[] middles(List<ClassScores> allScores, Function<ClassScores, double[]> part) {
    return IntStream.range(0, part.apply(allScores.get(0)).length)
        .mapToDouble(at -> middle(allScores, scores -> part.apply(scores)[at]))
        .toArray();
  }

  private List<CutView> views(List<ClassScores> allScores, int place) {
    return IntStream.range(0, cuts.size())
        .mapToObj(cut -> cuts.get(cut).view(place, allScores.get(cut).outputs()))
        .toList();
  }

  @Override
  double blend(double[] features, int place) {
    double sum = 0;
    for (ClassEstimator cut : cuts) {
      sum += Explainer.logOdds(cut.consensus().atRealRates(cut.pooled(features))[place]);
    }
    return sum / cuts.size();
  }

  @Override
  public double loss(List<Ensemble> ensembles, double[] features, double truth) {
    ClassEstimator own = cuts.get(0);
    ClassEstimator other =
        new ClassEstimator(ensembles, own.links(), own.consensus(), own.threshold());
    return Classification.logLoss(other.pooled(features)[(int) truth]);
  }

  @Override
  public JudgedRow judge(double[] features, double truth) {
    return new JudgedRow(
        cuts.stream().map(cut -> cut.outputs(features, Ensemble.QUIET)).toArray(double[][]::new),
        truth,
        truth,
        1);
  }

  @Override
  public Predictor following(List<JudgedRow> rows, HistorySpec historySpec) {
    List<ClassEstimator> renewed =
        IntStream.range(0, cuts.size())
            .mapToObj(cut -> cuts.get(cut).following(ofCut(cut, rows), labelsOf(rows), historySpec))
            .toList();
    return new Classifier(label, classes, rates, renewed, median);
  }

  @Override
  boolean hasMachines(int count) {
    return cuts.stream().allMatch(cut -> cut.consensus().pool().weights().length == count);
  }

  @Override
  Matrix matrix() {
    return cuts.get(0).consensus().matrix();
  }

  @Override
  public Rule rule() {
    return cuts.get(0).consensus().rule();
  }
}
