package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** What the tests do to a real broker. */
public final class Kafka {
  private Kafka() {}

  /** Waits long enough for a machine under heavy load. */
  public static ConditionFactory eventually() {
    return Awaitility.await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(50))
        .pollInSameThread();
  }

  static void send(Cluster cluster, List<ProducerRecord<byte[], byte[]>> records) {
    TopicSetup.create(cluster, records.get(0).topic());
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      records.stream().map(producer::send).toList().forEach(Futures::await);
    }
  }

  /** Sends rows as JSON, round the partitions, each under its place in the list. */
  public static void sendRows(Cluster cluster, String topic, List<Row> rows) {
    send(
        cluster,
        IntStream.range(0, rows.size())
            .mapToObj(
                i ->
                    new ProducerRecord<>(
                        topic,
                        i % Cluster.DEFAULT_PARTITIONS,
                        key(i),
                        RowEncoder.json(rows.get(i))))
            .toList());
  }

  /** Returns all that is committed in a topic by now. */
  public static List<ConsumerRecord<byte[], byte[]>> read(Cluster cluster, String topic) {
    try (Consumer<byte[], byte[]> consumer = reader(cluster, topic)) {
      return catchUp(consumer);
    }
  }

  static List<ConsumerRecord<byte[], byte[]>> await(Cluster cluster, String topic, int count) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (Consumer<byte[], byte[]> consumer = reader(cluster, topic)) {
      eventually()
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
                return records.size() >= count;
              });
    }
    return records;
  }

  static Consumer<byte[], byte[]> reader(Cluster cluster, String... topics) {
    Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of("fetch.max.wait.ms", 50));
    consumer.assign(
        Arrays.stream(topics)
            .flatMap(topic -> consumer.partitionsFor(topic).stream())
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList());
    return consumer;
  }

  static List<ConsumerRecord<byte[], byte[]>> catchUp(Consumer<byte[], byte[]> consumer) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    consumer
        .endOffsets(consumer.assignment())
        .forEach(
            (partition, end) -> {
              while (consumer.position(partition) < end) {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
              }
            });
    return records;
  }

  static PublishedModel publish(Cluster cluster, CobraModel model) {
    return models(cluster).publish(model, OptionalInt.empty());
  }

  static ModelTopic models(Cluster cluster) {
    return new ModelTopic(cluster, Guarantee.EXACTLY_ONCE);
  }

  static void awaitServing(Pipeline pipeline, long version) {
    eventually()
        .failFast(() -> pipeline.termination().getNow(null))
        .untilAsserted(
            () ->
                assertThat(pipeline.serving().map(CobraModel::version))
                    .hasValue(Long.toString(version)));
  }

  static byte[] key(int number) {
    return Integer.toString(number).getBytes(UTF_8);
  }

  public static int number(ConsumerRecord<byte[], byte[]> record) {
    return Integer.parseInt(new String(record.key(), UTF_8));
  }

  static String header(Headers headers, String name) {
    return new String(headers.lastHeader(name).value(), UTF_8);
  }
}
