package io.cobrastreams.topology.labels;

import io.cobrastreams.kafka.Application;
import io.cobrastreams.streams.Cluster;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Bytes;

/** Reads the committed changes of all partitions of a store. For one thread at a time. */
public final class ChangelogReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration STALL = Duration.ofSeconds(60);

  private final String topic;
  private final List<Long> start;
  private final Consumer<byte[], byte[]> consumer;
  private volatile List<TopicPartition> partitions = List.of();

  /** Takes the offset to start at in each partition; with none, it starts at the beginning. */
  public ChangelogReader(Cluster cluster, String topic, List<Long> start) {
    this.topic = topic;
    this.start = start;
    consumer =
        cluster.consumer(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                10_000,
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                (int) POLL.toMillis()));
  }

  /** Returns the changelog of the labels store. */
  public static String topic(Cluster cluster) {
    return Application.id(cluster, "training") + "-" + LabelStore.STORE + "-changelog";
  }

  /** Returns the log that a cluster's fits read. */
  public static LabelLog labels(Cluster cluster, int partitions, Path stateDir) {
    return new LabelLog() {
      @Override
      public int partitions() {
        return partitions;
      }

      @Override
      public Path scratch() {
        return stateDir;
      }

      @Override
      public List<Long> read(Changes changes) {
        try (ChangelogReader reader = new ChangelogReader(cluster, topic(cluster), List.of())) {
          return reader.catchUp(changes);
        }
      }
    };
  }

  /** Returns the number of partitions, or 0 while no trainer has created the topic. */
  public int partitions() {
    return partitions.size();
  }

  /** Reads all that has been committed by now, and returns how far it came in each partition. */
  public List<Long> catchUp(LabelLog.Changes changes) {
    if (!exists()) {
      return List.of();
    }
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    Instant moved = Instant.now();
    List<Long> positions = positions();
    while (ends.entrySet().stream()
        .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
      hand(changes);
      if (!positions().equals(positions)) {
        positions = positions();
        moved = Instant.now();
      } else if (Instant.now().isAfter(moved.plus(STALL))) {
        throw new TimeoutException("Kafka stopped sending " + topic);
      }
    }
    return positions;
  }

  /** Waits a moment for news, and tells whether the topic exists. */
  public boolean poll(LabelLog.Changes changes) {
    if (exists()) {
      hand(changes);
    }
    return !partitions.isEmpty();
  }

  private void hand(LabelLog.Changes changes) {
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
      changes.accept(record.partition(), Bytes.wrap(record.key()), record.value());
    }
  }

  private List<Long> positions() {
    return partitions.stream().map(consumer::position).toList();
  }

  private boolean exists() {
    if (partitions.isEmpty()) {
      List<TopicPartition> found =
          IntStream.range(0, consumer.partitionsFor(topic).size())
              .mapToObj(number -> new TopicPartition(topic, number))
              .toList();
      consumer.assign(found);
      if (found.size() == start.size()) {
        found.forEach(partition -> consumer.seek(partition, start.get(partition.partition())));
      }
      partitions = found;
    }
    return !partitions.isEmpty();
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
