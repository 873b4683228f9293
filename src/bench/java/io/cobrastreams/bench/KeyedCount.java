package io.cobrastreams.bench;

import io.cobrastreams.kafka.Application;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.topology.training.TrainerSupervisor;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.Stores;

/**
 * The speed limit of taking labels in: it repartitions the training topic by key and updates one
 * RocksDB value a record, under a trainer's Streams settings. It does not read the rows.
 */
final class KeyedCount {
  private static final String ROLE = "count";
  private static final String STORE = "counts";

  private KeyedCount() {}

  /** Takes the servers, the pipeline's name and a folder for state. */
  public static void main(String[] args) {
    StreamSettings settings = StreamSettings.builder().stateDir(Path.of(args[2])).build();
    Map<String, String> trainers = new HashMap<>();
    TrainerSupervisor.defaults(settings).forEach((key, value) -> trainers.put(key, "" + value));
    Cluster cluster = new Cluster(args[0], args[1], Topics.named(args[1]), trainers);
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.add(ROLE, wiring -> topology(cluster, settings));
      pipeline.start();
      pipeline.termination().join();
    }
  }

  static String changelog(Cluster cluster) {
    return Application.id(cluster, ROLE) + "-" + STORE + "-changelog";
  }

  /** Returns the sum of the counts that have been committed. */
  static long total(Cluster cluster) {
    Map<ByteBuffer, Long> counts = new HashMap<>();
    try (Consumer<byte[], byte[]> reader = cluster.consumer(Map.of("max.poll.records", 10_000))) {
      List<TopicPartition> partitions =
          reader.partitionsFor(changelog(cluster)).stream()
              .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
              .toList();
      reader.assign(partitions);
      Map<TopicPartition, Long> ends = reader.endOffsets(partitions);
      while (partitions.stream().anyMatch(each -> reader.position(each) < ends.get(each))) {
        for (var count : reader.poll(Duration.ofMillis(100))) {
          counts.put(ByteBuffer.wrap(count.key()), ByteBuffer.wrap(count.value()).getLong());
        }
      }
    }
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  private static Topology topology(Cluster cluster, StreamSettings settings) {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(cluster.topics().training(), Consumed.with(Serdes.String(), Serdes.ByteArray()))
        .repartition(
            Repartitioned.with(Serdes.String(), Serdes.ByteArray())
                .withName("by-key")
                .withNumberOfPartitions(settings.partitions()))
        .groupByKey()
        // A cache would merge the updates of a key, and so write fewer than one a record.
        .count(
            Materialized.<String, Long>as(Stores.persistentKeyValueStore(STORE))
                .withCachingDisabled());
    return builder.build();
  }
}
