package io.cobrastreams.bench;

import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.StreamJoined;

/**
 * Kafka Streams' own join of records to their labels, within a day. It needs no repartition, since
 * it takes both topics to be partitioned alike, and it does not read the rows.
 */
final class WindowedJoin {
  private WindowedJoin() {}

  /** Takes the servers, the pipeline's name and a folder for state. */
  public static void main(String[] args) {
    StreamSettings settings = StreamSettings.builder().stateDir(Path.of(args[2])).build();
    Cluster cluster = new Cluster(args[0], args[1]);
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.add("join", wiring -> topology(cluster.topics()));
      pipeline.start();
      pipeline.termination().join();
    }
  }

  private static Topology topology(Topics topics) {
    Serde<byte[]> bytes = Serdes.ByteArray();
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(topics.features(), Consumed.with(bytes, bytes))
        .join(
            builder.stream(topics.labels(), Consumed.with(bytes, bytes)),
            (byte[] record, byte[] label) -> ArrayUtils.addAll(record, label),
            JoinWindows.ofTimeDifferenceWithNoGrace(Duration.ofDays(1)),
            StreamJoined.with(bytes, bytes, bytes))
        .to(topics.training(), Produced.with(bytes, bytes));
    return builder.build();
  }
}
