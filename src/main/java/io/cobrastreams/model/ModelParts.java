package io.cobrastreams.model;

import io.cobrastreams.feature.FeatureSchema;
import java.util.List;

/**
 * All that training produces and a stored model holds.
 *
 * @param median whether the cuts are combined by their median, not their mean
 */
public record ModelParts(
    FeatureSchema schema, List<Estimator> cuts, boolean median, FitReport report) {
  public ModelParts {
    if (cuts.isEmpty()
        || cuts.stream().anyMatch(cut -> cut.machines.size() != report.machines().size())) {
      throw new IllegalArgumentException("the cuts and the machines do not suit each other");
    }
  }

  /** Returns the model, named after its content. */
  public CobraModel toModel() {
    return CobraModel.of(this, ModelFormat.write(this, ModelFormat.VERSION));
  }
}
