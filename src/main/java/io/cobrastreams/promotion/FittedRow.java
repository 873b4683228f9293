package io.cobrastreams.promotion;

import io.cobrastreams.feature.Row;
import java.nio.ByteBuffer;

/**
 * A labelled row that has reached the trainer.
 *
 * @param content equal for copies of one row
 * @param timestamp its record's, which the producer chose
 * @param admitted when the sample took it, which tells which models have seen it
 */
public record FittedRow(Row row, ByteBuffer content, long timestamp, long admitted) {}
