package io.cobrastreams.promotion;

import io.cobrastreams.model.CobraModel;

/**
 * The model that this instance serves.
 *
 * @param newestRow no training row with a later timestamp took part in its fit
 */
public record Served(long version, CobraModel model, long newestRow) {}
