package io.cobrastreams.streams;

import io.cobrastreams.feature.BadRecordException;
import org.apache.kafka.streams.processor.api.Record;

/**
 * A refused record: where it came from, and why it was refused.
 *
 * @param record what goes to the dead-letter topic
 */
public record DeadLetter(
    String topic,
    int partition,
    long offset,
    BadRecordException.Reason reason,
    String message,
    Record<byte[], byte[]> record) {}
