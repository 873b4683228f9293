package io.cobrastreams.catalog;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/** Reads the models topic: the catalog as it grows, and a model's chunks when asked. */
final class ModelReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration COMMIT_SKEW = Duration.ofSeconds(5);
  private static final Duration STALL = Duration.ofSeconds(60);

  private final Cluster cluster;
  private final TopicPartition catalogPartition;
  private final Consumer<byte[], byte[]> consumer;
  private ModelCatalog catalog = ModelCatalog.EMPTY;

  ModelReader(Cluster cluster) {
    this.cluster = cluster;
    catalogPartition =
        new TopicPartition(cluster.topics().models(), ModelRecords.CATALOG_PARTITION);
    consumer = open(catalogPartition);
  }

  /** Returns the catalog with all that has been committed by now. */
  ModelCatalog catchUp() {
    return catchUp(end(consumer, catalogPartition));
  }

  /** Returns the catalog with all records before an offset. */
  ModelCatalog catchUp(long end) {
    Instant deadline = Instant.now().plus(STALL);
    while (consumer.position(catalogPartition) < end) {
      if (Instant.now().isAfter(deadline)) {
        throw new TimeoutException("Kafka stopped sending " + catalogPartition);
      }
      poll(POLL);
    }
    return catalog;
  }

  /** Waits for news, and returns the catalog with or without any. */
  ModelCatalog poll(Duration wait) {
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(wait)) {
      catalog = catalog.after(ModelRecords.key(record.key()), record.value());
    }
    return catalog;
  }

  /**
   * Fetches, checks and opens a model of the catalog. A {@link CobraException} is the model's fault
   * and will last; Kafka's own exceptions may pass.
   */
  CobraModel load(long version) {
    ModelManifest manifest = catalog.manifest(version);
    byte[] bytes = fetch(version, manifest);
    if (!Chunks.checksum(bytes).equals(manifest.getSha256())) {
      throw new CobraException("Model " + version + " is damaged: its checksum does not match.");
    }
    try {
      return CobraModel.fromBytes(bytes).withVersion(Long.toString(version));
    } catch (RuntimeException e) {
      throw new CobraException("Model " + version + " cannot be opened. " + e.getMessage(), e);
    }
  }

  private byte[] fetch(long version, ModelManifest manifest) {
    String topic = catalogPartition.topic();
    if (manifest.getSize() <= 0
        || manifest.getPartition() < 0
        || manifest.getPartition() >= partitions()
        || manifest.getFirstOffset() < 0) {
      throw new CobraException(
          "Model %d is damaged: its entry points at nothing in %s.".formatted(version, topic));
    }
    TopicPartition partition = new TopicPartition(topic, manifest.getPartition());
    Assembly assembly = new Assembly(version, new byte[manifest.getSize()], new BitSet());
    Consumer<byte[], byte[]> chunks = open(partition);
    try {
      // A commit reaches each partition on its own, so the chunks may show after their manifest.
      chunks.seek(partition, manifest.getFirstOffset());
      collect(chunks, partition, manifest.getLastOffset() + 1, assembly);
      if (assembly.missing() > 0) {
        chunks.seekToBeginning(List.of(partition));
        collect(chunks, partition, end(chunks, partition), assembly);
      }
    } finally {
      chunks.close(CloseOptions.timeout(Duration.ZERO));
    }
    if (assembly.missing() > 0) {
      throw new CobraException(
          "Model %d is incomplete: %s lacks %d of its %d chunks."
              .formatted(version, topic, assembly.missing(), Chunks.count(manifest.getSize())));
    }
    return assembly.bytes();
  }

  private static void collect(
      Consumer<byte[], byte[]> chunks, TopicPartition partition, long until, Assembly assembly) {
    long position = chunks.position(partition);
    Instant moved = Instant.now();
    while (assembly.missing() > 0 && position < until) {
      chunks.poll(POLL).forEach(assembly::add);
      if (chunks.position(partition) != position) {
        position = chunks.position(partition);
        moved = Instant.now();
      } else if (Instant.now().isAfter(moved.plus(COMMIT_SKEW))) {
        if (position >= end(chunks, partition)) {
          return;
        }
        if (Instant.now().isAfter(moved.plus(STALL))) {
          throw new TimeoutException("Kafka stopped sending " + partition);
        }
      }
    }
  }

  int partitions() {
    return consumer.partitionsFor(catalogPartition.topic()).size();
  }

  private Consumer<byte[], byte[]> open(TopicPartition partition) {
    Consumer<byte[], byte[]> opened =
        cluster.consumer(Map.of(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 8 * Chunks.SIZE));
    opened.assign(List.of(partition));
    return opened;
  }

  private static long end(Consumer<byte[], byte[]> consumer, TopicPartition partition) {
    return consumer.endOffsets(List.of(partition)).getOrDefault(partition, 0L);
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }

  private record Assembly(long version, byte[] bytes, BitSet arrived) {
    void add(ConsumerRecord<byte[], byte[]> record) {
      int index = ModelRecords.chunkIndex(ModelRecords.key(record.key()), version);
      if (record.value() != null && Chunks.place(record.value(), index, bytes)) {
        arrived.set(index);
      }
    }

    int missing() {
      return Chunks.count(bytes.length) - arrived.cardinality();
    }
  }
}
