package io.cobrastreams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.apache.commons.lang3.math.NumberUtils;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;

/** The time of a record. */
public final class Timestamps {
  /** Gives the present to a record with no timestamp, at which Kafka's extractors stop or drop. */
  public static final TimestampExtractor EXTRACTOR =
      (record, partitionTime) ->
          record.timestamp() >= 0 ? record.timestamp() : System.currentTimeMillis();

  /** Holds a record's own timestamp, in decimal, where a topic would not take it. */
  public static final String ORIGINAL_HEADER = "cobra.timestamp";

  private Timestamps() {}

  /**
   * Stamps a record with the present. Internal topics and changelogs have the broker's bounds on
   * timestamps, so what is written to them must carry its own time inside.
   */
  public static <K, V> Record<K, V> present(Record<K, V> record, ProcessingContext context) {
    return record.withTimestamp(context.currentSystemTimeMs());
  }

  /** Returns a processor that does {@link #present} to each record, for a store below it. */
  public static <K, V> Processor<K, V, K, V> presentProcessor() {
    return new ContextualProcessor<>() {
      @Override
      public void process(Record<K, V> record) {
        context().forward(present(record, context()));
      }
    };
  }

  /** Returns the timestamp that a record had before {@link TopicRules#timely} changed it. */
  public static long original(Record<?, ?> record) {
    Header kept = record.headers().lastHeader(ORIGINAL_HEADER);
    String digits = kept == null || kept.value() == null ? "" : new String(kept.value(), UTF_8);
    long time = NumberUtils.toLong(digits, -1);
    return time < 0 ? record.timestamp() : time;
  }
}
