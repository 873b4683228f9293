package io.cobrastreams.streams.runtime;

import static io.cobrastreams.streams.runtime.Futures.await;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.processing.TopicRules;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and reads the rules of those that exist. */
public final class TopicSetup {

  private static final Duration USUAL_RETENTION = Duration.ofDays(7);
  private static final Duration USUALLY_AHEAD = Duration.ofHours(1);
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  private final Cluster cluster;
  private final Admin admin;

  public TopicSetup(Cluster cluster, Admin admin) {
    this.cluster = cluster;
    this.admin = admin;
  }

  /** Connects, and creates those of the given topics that are missing. */
  public static void create(Cluster cluster, String... names) {
    try (Admin admin = Preflight.connect(cluster)) {
      new TopicSetup(cluster, admin).createMissing(List.of(names), Cluster.DEFAULT_PARTITIONS);
    }
  }

  public void createMissing(Collection<String> names, int partitions) {
    Set<String> existing = await(admin.listTopics().names());
    List<NewTopic> missing =
        names.stream()
            .filter(name -> !existing.contains(name))
            .map(name -> plan(name, partitions))
            .toList();
    admin
        .createTopics(missing)
        .values()
        .forEach(
            (name, creation) -> {
              try {
                await(creation);
              } catch (TopicExistsException e) {
                LOG.debug("Another instance created {} first", name);
              } catch (ApiException e) {
                throw new CobraException(
                    "The topic %s is missing and cannot be created (%s). Create it, or name another."
                        .formatted(name, e.getMessage()),
                    e);
              }
            });
    awaitLeaders(missing.stream().map(NewTopic::name).toList());
  }

  public TopicRules rules(String topic) {
    Map<String, String> settings = settings(topic);
    long size =
        number(settings, TopicConfig.MAX_MESSAGE_BYTES_CONFIG, TopicRules.DEFAULT.recordLimit());
    boolean brokerStamps =
        "LogAppendTime".equals(settings.get(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG));
    // Before Kafka 3.6 one setting bounds both sides.
    long either = number(settings, "message.timestamp.difference.max.ms", Long.MAX_VALUE);
    long behind = number(settings, TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG, either);
    long ahead =
        number(
            settings,
            TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG,
            settings.isEmpty() ? USUALLY_AHEAD.toMillis() : either);
    return new TopicRules(
        (int) Math.min(size, TopicRules.LARGEST_RECORD),
        settings.getOrDefault(TopicConfig.CLEANUP_POLICY_CONFIG, "").contains("compact"),
        brokerStamps ? Long.MAX_VALUE : Math.min(behind, either),
        brokerStamps ? Long.MAX_VALUE : Math.min(ahead, either));
  }

  private static long number(Map<String, String> settings, String key, long otherwise) {
    return settings.containsKey(key) ? Long.parseLong(settings.get(key)) : otherwise;
  }

  public void warnIfModelsExpire() {
    String topic = cluster.topics().models();
    boolean deletes =
        setting(topic, TopicConfig.CLEANUP_POLICY_CONFIG).orElse("").contains("delete");
    if (deletes && !setting(topic, TopicConfig.RETENTION_MS_CONFIG).orElse("").equals("-1")) {
      LOG.warn(
          "Kafka will delete old models from {}, even the serving one. Set its cleanup.policy to compact.",
          topic);
    }
  }

  private NewTopic plan(String name, int partitions) {
    Topics topics = cluster.topics();
    Optional<Short> replicas =
        Optional.ofNullable(cluster.config("").get(StreamsConfig.REPLICATION_FACTOR_CONFIG))
            .map(value -> Short.valueOf(value.toString().strip()));
    if (name.equals(topics.models())) {
      // One partition for the catalog, one for the chunks. Only closed segments are compacted.
      return new NewTopic(name, Optional.of(2), replicas)
          .configs(
              Map.of(
                  TopicConfig.CLEANUP_POLICY_CONFIG,
                  TopicConfig.CLEANUP_POLICY_COMPACT,
                  TopicConfig.SEGMENT_BYTES_CONFIG,
                  Integer.toString(64 << 20)));
    }
    Map<String, String> configs = new HashMap<>();
    if (name.equals(topics.deadLetters())) {
      // A dead letter is a record of any legal size, and then some headers.
      configs.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(2 << 20));
    }
    if (name.equals(topics.deadLetters()) || name.equals(topics.predictions())) {
      // A result keeps its record's timestamp, so that of an old record could expire at once.
      setting(topics.features(), TopicConfig.RETENTION_MS_CONFIG)
          .filter(
              millis -> millis.equals("-1") || Long.parseLong(millis) > USUAL_RETENTION.toMillis())
          .ifPresent(millis -> configs.put(TopicConfig.RETENTION_MS_CONFIG, millis));
    }
    return new NewTopic(name, Optional.of(partitions), replicas).configs(configs);
  }

  // The controller confirms a topic before its leaders have opened it. A producer that starts in
  // between can have its first batch refused and its second accepted, and never recovers.
  private void awaitLeaders(List<String> names) {
    Instant deadline = Instant.now().plusSeconds(30);
    while (true) {
      try {
        Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
        for (TopicDescription topic : await(admin.describeTopics(names).allTopicNames()).values()) {
          topic
              .partitions()
              .forEach(
                  each ->
                      ends.put(
                          new TopicPartition(topic.name(), each.partition()), OffsetSpec.latest()));
        }
        await(admin.listOffsets(ends).all());
        return;
      } catch (UnknownTopicOrPartitionException e) {
        if (Instant.now().isAfter(deadline)) {
          throw e;
        }
        LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
      }
    }
  }

  private Optional<String> setting(String topic, String key) {
    return Optional.ofNullable(settings(topic).get(key));
  }

  /** Returns nothing if the topic is missing, or its settings are not ours to read. */
  private Map<String, String> settings(String topic) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try {
      return await(admin.describeConfigs(List.of(resource)).all()).values().stream()
          .flatMap(config -> config.entries().stream())
          .filter(entry -> entry.value() != null)
          .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
    } catch (AuthorizationException | UnknownTopicOrPartitionException unknown) {
      return Map.of();
    }
  }
}
