package io.cobrastreams.model;

import io.cobrastreams.explanation.Explainer;
import io.cobrastreams.explanation.Explainer.Blends;
import io.cobrastreams.explanation.Explanation;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.feature.FeatureSchema;
import org.jspecify.annotations.Nullable;

/**
 * All that training produces and a stored model holds.
 *
 * @param temporal null unless the model was fitted with a time column
 * @param explanations null for a model of format 1
 */
public record FittedModel(
    FeatureSchema schema,
    Predictor predictor,
    FitReport report,
    @Nullable HistorySpec temporal,
    @Nullable ExplanationParts explanations) {
  public FittedModel {
    if (!predictor.hasMachines(report.machines().size())) {
      throw new IllegalArgumentException("the cuts and the machines do not suit each other");
    }
  }

  /** Returns the model, named after its content. */
  public CobraModel toModel() {
    return CobraModel.of(this, ModelFormat.write(this, ModelFormat.VERSION));
  }

  /** Adds contributions to a prediction, given the predictor that made it. */
  Prediction explain(Prediction prediction, Predictor serving, double[] features) {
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
