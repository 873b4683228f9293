package io.cobrastreams.training;

import io.cobrastreams.history.LabelScan;

/**
 * A history to fit on, which need not fit the heap.
 *
 * @param survey what a fair sample of its rows says of the label
 * @param labels read by the classes that this survey found
 * @param size the most rows to draw
 */
public record TrainingHistory(
    LabelSurvey survey, LabelScan labels, int size, StoredLabels stored) {}
