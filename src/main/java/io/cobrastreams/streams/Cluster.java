package io.cobrastreams.streams;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;

/**
 * Where a pipeline lives: a Kafka cluster, a name and its topics. Every client is made here, so
 * that TLS and SASL settings reach them all.
 */
public final class Cluster {
  /** The partitions of a data topic that is created with no number given. */
  public static final int DEFAULT_PARTITIONS = 4;

  // Often found in a shared client file, but ours to choose: clients that shared one would clash.
  private static final Set<String> IDENTITIES =
      Set.of("application.id", "client.id", "group.id", "group.protocol", "transactional.id");

  private final String bootstrapServers;
  private final String name;
  private final Topics topics;
  private final Map<String, String> properties;

  /** Describes a pipeline with the default topics on a cluster that needs no credentials. */
  public Cluster(String bootstrapServers, String name) {
    this(bootstrapServers, name, Topics.named(name), Map.of());
  }

  /**
   * Describes a pipeline.
   *
   * @param properties Kafka's own settings. As in Kafka Streams, the prefixes {@code producer.},
   *     {@code consumer.} and {@code admin.} limit one to a kind of client.
   */
  public Cluster(
      String bootstrapServers, String name, Topics topics, Map<String, String> properties) {
    Topics.requireLegal("name", name);
    this.bootstrapServers = bootstrapServers;
    this.name = name;
    this.topics = topics;
    this.properties = Map.copyOf(properties);
  }

  /** Returns the brokers that are asked first. */
  public String bootstrapServers() {
    return bootstrapServers;
  }

  /** Returns the pipeline's name. */
  public String name() {
    return name;
  }

  /** Returns the pipeline's topics. */
  public Topics topics() {
    return topics;
  }

  /** Returns a new producer; {@code own} settings win over the user's. */
  public Producer<byte[], byte[]> producer(Map<String, ?> own) {
    Map<String, Object> config = config(StreamsConfig.PRODUCER_PREFIX);
    config.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, 2 << 20);
    config.putAll(own);
    return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Returns a new consumer of committed records, in no group: assign it partitions. */
  public Consumer<byte[], byte[]> consumer(Map<String, ?> own) {
    Map<String, Object> config = config(StreamsConfig.CONSUMER_PREFIX);
    config.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    config.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    config.putAll(own);
    return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Returns the user's settings, with those under {@code prefix} laid over the rest. */
  public Map<String, Object> config(String prefix) {
    Map<String, Object> config = new HashMap<>(properties);
    properties.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            config.put(key.substring(prefix.length()), value);
          }
        });
    config.keySet().removeAll(IDENTITIES);
    config.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
    return config;
  }

  /** Leaves out the properties, which may hold secrets. */
  @Override
  public String toString() {
    return name + " at " + bootstrapServers;
  }
}
