package io.cobrastreams.model;

import io.cobrastreams.explanation.Explainer;
import io.cobrastreams.explanation.Explainer.Blends;
import io.cobrastreams.explanation.Explanation;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Reading;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What training produces: an immutable function from a vector of features to a prediction.
 *
 * @param historySpec null unless the model was fitted with a time column
 * @param explanations null for a model of format 1
 */
public record FittedModel(
    FeatureSchema schema,
    Predictor predictor,
    FitReport report,
    @Nullable HistorySpec historySpec,
    @Nullable ExplanationParts explanations) {
  public FittedModel {
    if (!predictor.hasMachines(report.machines().size())) {
      throw new IllegalArgumentException("the cuts and the machines do not suit each other");
    }
  }

  /** Returns the calibration of the fit. */
  public Calibration asFitted() {
    return new Calibration(historySpec == null ? null : "fit", predictor, List.of());
  }

  /** Predicts, and unless the query wants no closest rows, explains. */
  public Prediction predict(Query query, Calibration calibration) {
    Predictor serving = calibration.predictor();
    ClosestRows rows =
        query.closest() <= 0
            ? null
            : new ClosestRows(query.closest(), query.machines(), explanations, calibration.newer());
    Prediction prediction =
        serving.predict(
            new Predictor.Query(
                query.features(),
                query.readings(),
                rows,
                query.warnings(),
                query.version(),
                query.machines(),
                calibration.name(),
                query.wantsDistribution()));
    if (query.threshold() != null) {
      prediction = prediction.decidedBy(query.threshold());
    }
    return rows == null ? prediction : explain(prediction, serving, query.features());
  }

  /**
   * A record as features, those of history included.
   *
   * @param readings how each feature was read; none if nothing was unusual
   * @param warnings those so far, which may be added to
   * @param closest how many neighbors to list
   */
  public record Query(
      double[] features,
      Reading[] readings,
      List<String> warnings,
      int closest,
      String version,
      List<String> machines,
      boolean wantsDistribution,
      @Nullable Threshold threshold) {}

  /** Adds contributions to a prediction, given the predictor that made it. */
  private Prediction explain(Prediction prediction, Predictor serving, double[] features) {
    if (explanations == null) {
      return prediction;
    }
    int place =
        prediction.isClass()
            ? prediction.classification().classes().indexOf(prediction.classification().predicted())
            : 0;
    Blends blends =
        new Blends(
            vector -> predictor.blend(vector, place), vector -> serving.blend(vector, place));
    Explainer explainer = explanations.explainer();
    Explanation explanation =
        predictor instanceof Classifier classifier
            ? explainer.ofClass(
                blends,
                features,
                place,
                classifier.rates[place],
                prediction.classification().probability(place))
            : explainer.ofNumber(blends, features, explanations.meanLabel(), prediction.value());
    return prediction.explained(explanation, prediction.closest());
  }
}
