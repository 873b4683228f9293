package io.cobrastreams.topology.forecast;

import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.streams.Cluster;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Looks up records of the forecasts topic. It keeps only their offsets, and reads the topic only
 * when it is asked. Thread-safe.
 */
public final class ForecastReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Cluster cluster;
  private final String topic;
  private final Map<Bytes, Long> offsets = new HashMap<>();
  private final Map<TopicPartition, Long> readUpTo = new HashMap<>();
  private @Nullable Consumer<byte[], byte[]> consumer;
  private boolean closed;

  public ForecastReader(Cluster cluster) {
    this.cluster = cluster;
    topic = ForecastTopics.of(cluster).forecasts();
  }

  /**
   * Returns the newest committed value of a key.
   *
   * @throws HistoryUnavailableException if the topic cannot be read in time
   */
  public Optional<byte[]> find(String key) {
    Instant deadline = Instant.now().plus(PATIENCE);
    synchronized (this) {
      if (closed || Instant.now().isAfter(deadline)) {
        throw unavailable("Ask again.");
      }
      if (consumer == null) {
        // A short wait, since a fetch at the end of the topic holds up the one after a seek.
        consumer = cluster.consumer(Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10));
      }
      try {
        return find(consumer, Bytes.wrap(key.getBytes(StandardCharsets.UTF_8)), deadline);
      } catch (KafkaException e) {
        throw unavailable(KafkaFaults.explain(e));
      }
    }
  }

  private Optional<byte[]> find(Consumer<byte[], byte[]> reader, Bytes key, Instant deadline) {
    int partitions = reader.partitionsFor(topic, PATIENCE).size();
    if (partitions == 0) {
      throw unavailable("No scorer has made it yet.");
    }
    TopicPartition home =
        new TopicPartition(topic, Utils.toPositive(Utils.murmur2(key.get())) % partitions);
    reader.assign(List.of(home));
    long end = Objects.requireNonNull(reader.endOffsets(List.of(home), PATIENCE).get(home));
    long known = readUpTo.getOrDefault(home, 0L);
    reader.seek(home, known);
    while (reader.position(home, PATIENCE) < end) {
      for (ConsumerRecord<byte[], byte[]> record : poll(reader, deadline)) {
        if (record.key() != null) {
          offsets.compute(
              Bytes.wrap(record.key()),
              (unused, old) -> record.value() == null ? null : record.offset());
        }
      }
      readUpTo.put(home, reader.position(home, PATIENCE));
    }
    Long offset = offsets.get(key);
    if (offset == null) {
      return Optional.empty();
    }
    // If compaction has taken that record, a newer one follows.
    reader.seek(home, offset);
    do {
      for (ConsumerRecord<byte[], byte[]> record : poll(reader, deadline)) {
        if (Arrays.equals(record.key(), key.get())) {
          return Optional.ofNullable(record.value());
        }
      }
    } while (reader.position(home, PATIENCE) < Math.max(end, offset + 1));
    return Optional.empty();
  }

  private Iterable<ConsumerRecord<byte[], byte[]>> poll(
      Consumer<byte[], byte[]> reader, Instant deadline) {
    if (Instant.now().isAfter(deadline)) {
      throw unavailable("This instance is still reading it. Ask again.");
    }
    return reader.poll(POLL);
  }

  private HistoryUnavailableException unavailable(String cause) {
    return new HistoryUnavailableException(
        "The forecast cannot be had from " + topic + ". " + cause);
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
