package io.cobrastreams.bench;

import io.cobrastreams.streams.Cluster;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** How much has been committed to a topic. The marks of transactions count too. */
final class TopicEnd implements AutoCloseable {
  private final Consumer<byte[], byte[]> reader;
  private final String topic;

  TopicEnd(Cluster cluster, String topic) {
    reader = cluster.consumer(Map.of());
    this.topic = topic;
  }

  /** Returns the sum of its partitions' ends, or 0 while there is no such topic. */
  long get() {
    List<TopicPartition> partitions =
        reader.partitionsFor(topic).stream()
            .map(partition -> new TopicPartition(topic, partition.partition()))
            .toList();
    return reader.endOffsets(partitions).values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public void close() {
    reader.close();
  }
}
