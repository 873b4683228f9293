package io.cobrastreams.model;

import io.cobrastreams.feature.FeatureSchema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that training produces and a stored model holds.
 *
 * @param median whether the cuts are combined by their median, not their mean
 * @param temporal null unless the model was fitted with a time column
 */
public record ModelParts(
    FeatureSchema schema,
    List<Estimator> cuts,
    boolean median,
    FitReport report,
    @Nullable Temporal temporal,
    GapWidening gaps) {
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
