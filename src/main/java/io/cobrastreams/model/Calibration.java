package io.cobrastreams.model;

import io.cobrastreams.history.LabelledRow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model's blend, consensus and interval, as some rows have set them.
 *
 * @param name what predictions carry; null for a model without a time column
 * @param newer the rows that the matrix has gained since the fit, oldest first
 */
public record Calibration(@Nullable String name, Predictor predictor, List<LabelledRow> newer) {}
