package io.cobrastreams.model;

import java.util.List;

/**
 * A training row that took part in a prediction.
 *
 * @param label the row's true label
 * @param distance the least epsilon at which a quorum of machines agrees on row and record
 * @param agreed the machines whose outputs for the two lie within the model's epsilon
 */
public record Neighbor(double label, double distance, List<String> agreed) {}
