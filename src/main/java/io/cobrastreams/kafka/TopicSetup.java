package io.cobrastreams.kafka;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.topology.TopicRules;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.utils.SecurityUtils;
import org.jspecify.annotations.Nullable;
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

  /** Returns the number of a topic's partitions, if it exists. */
  public OptionalInt partitions(String topic) {
    return await(admin.listTopics().names()).contains(topic)
        ? OptionalInt.of(
            await(admin.describeTopics(List.of(topic)).allTopicNames())
                .values()
                .iterator()
                .next()
                .partitions()
                .size())
        : OptionalInt.empty();
  }

  public void createMissing(List<NewTopic> plans) {
    Set<String> existing = await(admin.listTopics().names());
    create(plans.stream().filter(plan -> !existing.contains(plan.name())).toList());
  }

  public void createMissing(Collection<String> names, int partitions) {
    Set<String> existing = await(admin.listTopics().names());
    List<NewTopic> missing =
        names.stream()
            .filter(name -> !existing.contains(name))
            .map(name -> plan(name, partitions))
            .toList();
    create(missing);
  }

  /**
   * Readies the cluster for a topology, and names a right that is missing. Streams creates its
   * internal topics itself, unless a policy refuses the size of segments that it would ask for.
   */
  public void prepare(TopologyNeeds needs) {
    Set<String> existing = await(admin.listTopics().names());
    List<NewTopic> missing =
        needs.internal().stream().filter(topic -> !existing.contains(topic.name())).toList();
    Map<String, ApiException> refusals =
        attempt(missing, new CreateTopicsOptions().validateOnly(true));
    // Other faults, such as a broker that is down for the moment, are for Streams to wait out.
    create(
        missing.stream()
            .filter(
                topic ->
                    refusals.get(topic.name()) instanceof AuthorizationException
                        || mayConcernSegments(refusals.get(topic.name())))
            .toList());
    requireRight(needs.reads(), existing, AclOperation.READ);
    requireRight(needs.writes(), existing, AclOperation.WRITE);
  }

  /** Throws unless this user may write to a topic that exists. */
  public void requireWritable(String topic) {
    requireRight(Set.of(topic), Set.of(topic), AclOperation.WRITE);
  }

  private void create(List<NewTopic> plans) {
    Map<String, ApiException> first = attempt(plans, new CreateTopicsOptions());
    List<NewTopic> plainer =
        plans.stream()
            .filter(topic -> mayConcernSegments(first.get(topic.name())))
            .map(TopicPlans::withoutSegmentSize)
            .toList();
    plainer.forEach(topic -> first.remove(topic.name()));
    first.putAll(attempt(plainer, new CreateTopicsOptions()));
    first.forEach(
        (name, refusal) -> {
          throw new CobraException(
              refusal instanceof AuthorizationException
                  ? "The topic %s is missing and cannot be created, or this user may not describe it. %s"
                      .formatted(name, KafkaFaults.SEE_DRY_RUN)
                  : "The topic %s is missing and cannot be created (%s). Create it, or name another."
                      .formatted(name, refusal.getMessage()),
              refusal);
        });
    awaitLeaders(plans.stream().map(NewTopic::name).toList());
  }

  /** Returns why each topic was refused that was. */
  private Map<String, ApiException> attempt(List<NewTopic> plans, CreateTopicsOptions options) {
    Map<String, ApiException> refusals = new TreeMap<>();
    admin
        .createTopics(plans, options)
        .values()
        .forEach(
            (name, creation) -> {
              try {
                await(creation);
              } catch (TopicExistsException e) {
                LOG.debug("Another instance created {} first", name);
              } catch (ApiException e) {
                refusals.put(name, e);
              }
            });
    return refusals;
  }

  private static boolean mayConcernSegments(@Nullable ApiException refusal) {
    // Several other faults are subclasses of the one for an invalid setting.
    return refusal instanceof PolicyViolationException
        || refusal instanceof InvalidRequestException
        || (refusal != null && refusal.getClass() == InvalidConfigurationException.class);
  }

  /** Without this a missing right would show only at the first record that needs it. */
  private void requireRight(Set<String> topics, Set<String> existing, AclOperation operation) {
    List<String> known = topics.stream().filter(existing::contains).toList();
    DescribeTopicsOptions withRights =
        new DescribeTopicsOptions().includeAuthorizedOperations(true);
    for (KafkaFuture<TopicDescription> answer :
        admin.describeTopics(known, withRights).topicNameValues().values()) {
      TopicDescription topic;
      try {
        topic = await(answer);
      } catch (UnknownTopicOrPartitionException tooNewForThisBroker) {
        continue;
      }
      // A cluster that does not tell gives none, not even the right to describe.
      Set<AclOperation> rights = topic.authorizedOperations();
      if (rights != null && rights.contains(AclOperation.DESCRIBE) && !rights.contains(operation)) {
        throw new CobraException(
            "This user lacks the right %s on the topic %s. %s"
                .formatted(
                    SecurityUtils.operationName(operation), topic.name(), KafkaFaults.SEE_DRY_RUN));
      }
    }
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
        brokerStamps ? TopicRules.KEEPS_NONE : Math.min(behind, either),
        brokerStamps ? TopicRules.KEEPS_NONE : Math.min(ahead, either));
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
    NewTopic plan = TopicPlans.of(cluster, name, partitions);
    if (name.equals(topics.deadLetters()) || name.equals(topics.predictions())) {
      // A result keeps its record's timestamp, so that of an old record could expire at once.
      setting(topics.features(), TopicConfig.RETENTION_MS_CONFIG)
          .filter(
              millis -> millis.equals("-1") || Long.parseLong(millis) > USUAL_RETENTION.toMillis())
          .ifPresent(millis -> plan.configs().put(TopicConfig.RETENTION_MS_CONFIG, millis));
    }
    return plan;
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
