package io.cobrastreams.model;

import io.cobrastreams.history.HistorySnapshot;

/** What a stored model holds: the function, and the labels that it starts out with. */
record ModelContent(FittedModel fit, HistorySnapshot labels) {}
