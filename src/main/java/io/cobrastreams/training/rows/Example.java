package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Row;

/** A row as machines see it. Its time is 0 if the rows have none. */
public record Example(double[] features, double label, long time, Row source) {}
