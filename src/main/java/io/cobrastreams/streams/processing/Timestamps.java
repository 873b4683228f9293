package io.cobrastreams.streams.processing;

import org.apache.kafka.streams.processor.TimestampExtractor;

/** The time of a record. */
public final class Timestamps {
  /** Gives the present to a record with no timestamp, at which Kafka's extractors stop or drop. */
  public static final TimestampExtractor EXTRACTOR =
      (record, partitionTime) ->
          record.timestamp() >= 0 ? record.timestamp() : System.currentTimeMillis();

  private Timestamps() {}
}
