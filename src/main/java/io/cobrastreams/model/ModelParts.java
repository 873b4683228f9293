package io.cobrastreams.model;

import io.cobrastreams.feature.FeatureSchema;
import org.jspecify.annotations.Nullable;

/**
 * All that training produces and a stored model holds.
 *
 * @param temporal null unless the model was fitted with a time column
 */
public record ModelParts(
    FeatureSchema schema, Predictor predictor, FitReport report, @Nullable Temporal temporal) {
  public ModelParts {
    if (!predictor.hasMachines(report.machines().size())) {
      throw new IllegalArgumentException("the cuts and the machines do not suit each other");
    }
  }

  /** Returns the model, named after its content. */
  public CobraModel toModel() {
    return CobraModel.of(this, ModelFormat.write(this, ModelFormat.VERSION));
  }
}
