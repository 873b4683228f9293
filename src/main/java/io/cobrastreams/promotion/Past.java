package io.cobrastreams.promotion;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.model.CobraModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The labels that a model with a time column may look back on.
 *
 * @param rows those at hand
 * @param history all of them, if the trainer keeps a history
 */
public record Past(List<Row> rows, @Nullable LabelScan history) {
  /** For models that have their history already. */
  public static final Past NONE = new Past(List.of(), null);

  /** Gives a model the history, or if it reads rows otherwise, the rows. */
  CobraModel givenTo(CobraModel stored, List<Row> judged) {
    CobraModel model = stored.imputingGaps();
    if (judged.isEmpty()) {
      return model;
    }
    if (rows.isEmpty()) {
      return model.scoredBy(model.scorer().preparedFor(() -> judged));
    }
    return history != null && model.timeline().filter(history.timeline()::readsAs).isPresent()
        ? model.scoredBy(model.scorer().reading(history, judged))
        : model.knowing(rows);
  }
}
