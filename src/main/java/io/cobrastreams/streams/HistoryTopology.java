package io.cobrastreams.streams;

import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.history.HistoryProcessor;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.scoring.Challenges;
import io.cobrastreams.topology.scoring.RoutedKey;
import io.cobrastreams.topology.scoring.RoutedScoring;
import io.cobrastreams.topology.scoring.ScoringProcessor;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TimestampExtractor;

/**
 * The scorers' second application, for a model with entities: labels and routed records in,
 * predictions out. It is apart so that scoring's own stays as it is, whatever model is served.
 */
final class HistoryTopology {
  /**
   * A partition takes its oldest input first. So records wait for labels, and hold up no answer.
   */
  private static final TimestampExtractor AFTER_ALL_ELSE =
      (record, partitionTime) -> Long.MAX_VALUE;

  private HistoryTopology() {}

  static Topology build(Wiring wiring, HistoryProcessor.Plan plan) {
    HistoryTopics own = plan.topics();
    Topics topics = wiring.topics();
    var in = new ByteArrayDeserializer();
    var out = new ByteArraySerializer();
    AutoOffsetReset all = AutoOffsetReset.earliest();
    Topology topology =
        new Topology()
            .addSource(all, "labels", Timestamps.EXTRACTOR, in, in, own.labels(), own.questions())
            .addProcessor("stamp", Timestamps::<byte[], byte[]>presentProcessor, "labels")
            .addProcessor(
                "remember", HistoryProcessor.supplier(plan, wiring.settings().guarantee()), "stamp")
            .addSink("answers", own.answers(), out, out, "remember")
            .addSource(all, "records", AFTER_ALL_ELSE, in, in, own.records())
            // What a record adds to the store goes to the changelog with that record's timestamp.
            .addProcessor("stamp-records", Timestamps::<byte[], byte[]>presentProcessor, "records")
            .addProcessor(
                "score",
                RoutedScoring.supplier(wiring, plan.models(), plan.held()),
                "stamp-records")
            .connectProcessorAndStateStores("score", HistoryProcessor.store())
            .addSink(
                ScoringProcessor.ROUTED, own.records(), out, out, RoutedKey.PARTITIONER, "score")
            .addSink(RowProcessor.RESULTS, topics.predictions(), out, out, "score")
            .addSink(RowProcessor.DEAD_LETTERS, topics.deadLetters(), out, out, "score");
    return Challenges.withShadow(topology, topics, "score");
  }

  /** Returns the settings of Kafka Streams in which it differs from the other roles. */
  static Map<String, ?> defaults(StreamSettings settings) {
    return Map.of(
        StreamsConfig.NUM_STREAM_THREADS_CONFIG,
        settings.threads(),
        // A new instance takes its share this soon after it has copied it. Streams allows no less.
        StreamsConfig.PROBING_REBALANCE_INTERVAL_MS_CONFIG,
        Duration.ofMinutes(1).toMillis());
  }
}
