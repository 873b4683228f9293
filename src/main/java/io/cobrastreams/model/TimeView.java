package io.cobrastreams.model;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.TimeSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The labels that a model with a time column predicts from.
 *
 * @param matrix null if the calibration stays as it was fitted
 */
record TimeView(HistoryFeatures features, History history, @Nullable LiveMatrix matrix) {
  /** Completes a record's vector, and returns the calibration for its time. */
  LiveMatrix.Calibrated place(Row row, double[] vector, FittedModel parts, List<String> warnings) {
    TimeSpec timeline = features.timeline();
    long time = timeline.timeOf(row);
    String entity = timeline.entityOf(row);
    if (!features.write(history, entity, time, vector, parts.schema().derivedOffset())) {
      warnings.add(
          "no label"
              + (entity.isEmpty() ? "" : " of " + Cells.quote(entity))
              + " was known at this time");
    }
    return matrix == null
        ? new LiveMatrix.Calibrated(LiveMatrix.AS_FITTED, parts.predictor(), List.of())
        : matrix.at(time);
  }
}
