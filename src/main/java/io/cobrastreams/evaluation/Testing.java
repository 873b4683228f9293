package io.cobrastreams.evaluation;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.model.Threshold;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of the tests beyond their figures.
 *
 * @param threshold chooses the predicted class, if it is given
 * @param scored hears of each tested row, with COBRA's prediction
 */
public record Testing(@Nullable Threshold threshold, BiConsumer<Row, Prediction> scored) {
  public static final Testing PLAIN = of(null);

  /** Asks for no rows. */
  public static Testing of(@Nullable Threshold threshold) {
    return new Testing(threshold, (row, prediction) -> {});
  }

  Classification decide(Classification said) {
    return threshold == null ? said : threshold.decide(said);
  }
}
