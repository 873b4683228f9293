package io.cobrastreams.training;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import java.util.List;

/**
 * A model, and what it predicted for its own rows while it had not seen them.
 *
 * @param rows those that were given, or that were drawn from a history
 * @param heldOut one for each of them, in order: its number, or each class's probability; empty for
 *     a row that is not in the matrix
 * @param wild the rows that were set aside, since their labels lie far from all others
 */
public record ValidatedModel(
    CobraModel model, List<Row> rows, List<double[]> heldOut, List<Row> wild) {}
