package io.cobrastreams.kafka;

import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/** How a pipeline's topics are to be created, whether we do it or an administrator does. */
public final class TopicPlans {
  private TopicPlans() {}

  /** Returns the plan of one of the pipeline's own topics. */
  public static NewTopic of(Cluster cluster, String name, int partitions) {
    Topics topics = cluster.topics();
    Map<String, String> configs = new HashMap<>();
    if (name.equals(topics.models())) {
      // One partition for the catalog, one for the chunks. Only closed segments are compacted.
      configs.put(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT);
      configs.put(TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(64 << 20));
      return new NewTopic(name, Optional.of(2), replicas(cluster)).configs(configs);
    }
    if (name.equals(topics.deadLetters())) {
      // A dead letter is a record of any legal size, and then some headers.
      configs.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(2 << 20));
    }
    return new NewTopic(name, Optional.of(partitions), replicas(cluster)).configs(configs);
  }

  /**
   * Drops the size of segments, which only hastens clean-up, and which some services keep to
   * themselves.
   */
  static NewTopic withoutSegmentSize(NewTopic plan) {
    Map<String, String> configs = new HashMap<>(plan.configs());
    configs.remove(TopicConfig.SEGMENT_BYTES_CONFIG);
    Optional<Short> replicas = Optional.of(plan.replicationFactor()).filter(count -> count > 0);
    return new NewTopic(plan.name(), Optional.of(plan.numPartitions()), replicas).configs(configs);
  }

  static Optional<Short> replicas(Cluster cluster) {
    return Optional.ofNullable(cluster.config("").get(StreamsConfig.REPLICATION_FACTOR_CONFIG))
        .map(value -> Short.valueOf(value.toString().strip()));
  }
}
