package io.cobrastreams.topology.history;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** Copies the changelog of the trainer's history store into a history. For one thread at a time. */
public final class HistoryReplica implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);
  private static final Duration STALL = Duration.ofSeconds(60);

  private final History history;
  private final HistoryHeader wanted;
  private final TopicPartition changelog;
  private final Consumer<byte[], byte[]> consumer;
  private volatile @Nullable HistoryHeader header;

  HistoryReplica(Cluster cluster, History history) {
    this.history = history;
    wanted = HistoryRecords.header(history.timeline());
    changelog = new TopicPartition(topic(cluster), 0);
    consumer =
        cluster.consumer(
            Map.of(
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                10_000,
                ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG,
                4 << 20));
  }

  public static String topic(Cluster cluster) {
    return Application.id(cluster, "training") + "-" + HistoryStore.STORE + "-changelog";
  }

  History history() {
    return history;
  }

  /** Tells whether a trainer keeps labels by this history's columns. Any thread may ask. */
  boolean isKept() {
    return wanted.equals(header);
  }

  /** Reads all that has been committed by now. */
  void catchUp() {
    if (!topicExists()) {
      return;
    }
    long end = consumer.endOffsets(List.of(changelog)).getOrDefault(changelog, 0L);
    Instant moved = Instant.now();
    for (long position = consumer.position(changelog); position < end; ) {
      consumer.poll(POLL).forEach(this::apply);
      if (consumer.position(changelog) != position) {
        position = consumer.position(changelog);
        moved = Instant.now();
      } else if (Instant.now().isAfter(moved.plus(STALL))) {
        throw new TimeoutException("Kafka stopped sending " + changelog);
      }
    }
  }

  /** Waits a moment for news. */
  void poll() {
    if (topicExists()) {
      consumer.poll(POLL).forEach(this::apply);
      return;
    }
    try {
      Thread.sleep(BETWEEN_LOOKS.toMillis());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  /** The topic is the trainer's to create, and there may be no trainer. */
  private boolean topicExists() {
    if (consumer.assignment().isEmpty() && !consumer.partitionsFor(changelog.topic()).isEmpty()) {
      consumer.assign(List.of(changelog));
    }
    return !consumer.assignment().isEmpty();
  }

  private void apply(ConsumerRecord<byte[], byte[]> record) {
    Bytes key = Bytes.wrap(record.key());
    byte[] value = record.value();
    if (key.equals(HistoryRecords.HEADER_KEY)) {
      header = value == null ? null : HistoryRecords.readHeader(value);
    } else if (value == null) {
      history.remove(HistoryRecords.observation(key, Double.NaN));
    } else {
      HistoryEntry entry = HistoryRecords.readEntry(value);
      Observation label = HistoryRecords.observation(key, labelOf(entry));
      if (Double.isNaN(label.label())) {
        history.remove(label);
      } else {
        history.put(label, () -> HistoryRecords.row(entry, history.timeline()));
      }
    }
  }

  /** The store knows no model's classes. Returns NaN for a label that this history cannot read. */
  private double labelOf(HistoryEntry entry) {
    Label reading = history.timeline().reading();
    if (reading.classes() == null) {
      return entry.getLabel();
    }
    Row row = HistoryRecords.row(entry, history.timeline());
    return reading.isIn(row) ? reading.of(row) : Double.NaN;
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
