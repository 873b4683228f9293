package io.cobrastreams.kafka;

import io.cobrastreams.streams.Cluster;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.internals.InternalTopicConfig;
import org.apache.kafka.streams.processor.internals.InternalTopologyBuilder;
import org.apache.kafka.streams.processor.internals.InternalTopologyBuilder.TopicsInfo;

/**
 * The topics that a topology reads, writes and keeps for itself.
 *
 * @param internal its repartition topics and changelogs, as Streams would create them
 */
public record TopologyNeeds(
    String id, Set<String> reads, Set<String> writes, List<NewTopic> internal) {
  /**
   * Asks a topology that nothing else will run. Streams has no public way to tell its internal
   * topics' settings, so this reaches for its builder.
   */
  public static TopologyNeeds of(
      Cluster cluster, String role, Topology topology, int sourcePartitions) {
    String id = Application.id(cluster, role);
    Map<String, Object> settings = cluster.config("");
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, id);
    StreamsConfig config = new StreamsConfig(settings);
    InternalTopologyBuilder builder = builderOf(topology).rewriteTopology(config);
    builder.buildTopology();
    Map<String, String> overrides = new HashMap<>();
    config
        .originalsWithPrefix(StreamsConfig.TOPIC_PREFIX)
        .forEach((key, value) -> overrides.put(key, value.toString()));
    long extraRetention =
        config.getLong(StreamsConfig.WINDOW_STORE_CHANGE_LOG_ADDITIONAL_RETENTION_MS_CONFIG);

    TopologyNeeds needs =
        new TopologyNeeds(id, new TreeSet<>(), new TreeSet<>(), new ArrayList<>());
    for (TopicsInfo part : builder.subtopologyToTopicsInfo().values()) {
      needs.reads.addAll(part.sourceTopics);
      needs.writes.addAll(part.sinkTopics);
      // A store behind a repartition topic has as many partitions as that does.
      int partitions =
          part.repartitionSourceTopics.values().stream()
              .flatMap(topic -> topic.numberOfPartitions().stream())
              .findFirst()
              .orElse(sourcePartitions);
      List<InternalTopicConfig> own = new ArrayList<>(part.repartitionSourceTopics.values());
      own.addAll(part.nonSourceChangelogTopics());
      for (InternalTopicConfig topic : own) {
        needs.reads.add(topic.name());
        needs.writes.add(topic.name());
        needs.internal.add(
            new NewTopic(topic.name(), Optional.of(partitions), TopicPlans.replicas(cluster))
                .configs(topic.properties(overrides, extraRetention)));
      }
    }
    needs.internal.sort(Comparator.comparing(NewTopic::name));
    return needs;
  }

  private static InternalTopologyBuilder builderOf(Topology topology) {
    try {
      return (InternalTopologyBuilder)
          FieldUtils.readField(topology, "internalTopologyBuilder", true);
    } catch (IllegalAccessException | IllegalArgumentException e) {
      throw new LinkageError("This release of Kafka Streams does not show its topics.", e);
    }
  }
}
