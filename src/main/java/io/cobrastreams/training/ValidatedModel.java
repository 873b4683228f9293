package io.cobrastreams.training;

import io.cobrastreams.model.CobraModel;

/**
 * A model, and what it predicted for its own rows while it had not seen them.
 *
 * @param heldOut one for each row that was given, in order; NaN for one that is not in the matrix
 */
public record ValidatedModel(CobraModel model, double[] heldOut) {}
