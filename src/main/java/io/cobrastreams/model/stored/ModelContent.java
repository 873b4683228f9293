package io.cobrastreams.model.stored;

import io.cobrastreams.model.FittedModel;
import io.cobrastreams.model.HistorySnapshot;

/** What a stored model holds: the function, and the labels that it starts out with. */
public record ModelContent(FittedModel fit, HistorySnapshot labels) {}
