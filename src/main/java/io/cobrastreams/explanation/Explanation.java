package io.cobrastreams.explanation;

import java.util.Map;

/**
 * A prediction as a sum. For classes, it is the probability of the predicted class that is summed.
 *
 * @param baseline the mean label of the training rows, or the class's share of them
 * @param contributions what each column adds to that, the largest in size first
 */
public record Explanation(double baseline, Map<String, Double> contributions) {}
