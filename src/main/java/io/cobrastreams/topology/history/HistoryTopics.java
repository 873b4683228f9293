package io.cobrastreams.topology.history;

import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.TopicPlans;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.labels.ChangelogReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;

/**
 * The topics of the application in which scorers share the history. The first three have as many
 * partitions as each other, and an entity has the same place in each.
 *
 * @param labels the changelog of the trainers' store
 * @param records feature records on their way to their entity's partition
 * @param questions what instances ask about entities that they do not hold, as for HTTP
 */
public record HistoryTopics(String labels, String records, String questions, String answers) {
  /** The role, which names the application and its group. */
  public static final String ROLE = "history";

  /** A record may have 1 MiB, and its key and headers come on top. */
  public static final TopicRules RECORD_RULES =
      new TopicRules(4 << 20, false, Long.MAX_VALUE, Long.MAX_VALUE);

  public static HistoryTopics of(Cluster cluster) {
    String id = Application.id(cluster, ROLE);
    return new HistoryTopics(
        ChangelogReader.topic(cluster), id + "-records", id + "-questions", id + "-answers");
  }

  /** Returns the plans of the topics that scorers create. */
  public List<NewTopic> plans(Cluster cluster, int partitions) {
    Map<String, String> brief =
        Map.of(TopicConfig.RETENTION_MS_CONFIG, Long.toString(Duration.ofMinutes(10).toMillis()));
    // A record waits as long as it must, and is purged once it is scored.
    Map<String, String> patient =
        Map.of(
            TopicConfig.RETENTION_MS_CONFIG,
            "-1",
            TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
            Integer.toString(RECORD_RULES.recordLimit()));
    return List.of(
        TopicPlans.of(cluster, records, partitions).configs(patient),
        TopicPlans.of(cluster, questions, partitions).configs(brief),
        TopicPlans.of(cluster, answers, 1).configs(brief));
  }
}
