package io.cobrastreams.topology.forecast;

import io.cobrastreams.kafka.TopicPlans;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.labels.ChangelogReader;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;

/**
 * The topics of the application that forecasts.
 *
 * @param labels the changelog of the trainers' store
 * @param future rows of future columns on their way to their entity's partition, which is as in
 *     {@code labels}
 */
public record ForecastTopics(String labels, String future, String forecasts) {
  /** The role, which names the application and its group. */
  public static final String ROLE = "forecasts";

  public static ForecastTopics of(Cluster cluster) {
    return of(cluster.name(), ChangelogReader.topic(cluster));
  }

  public static ForecastTopics of(String name, String labels) {
    return new ForecastTopics(labels, name + "-" + ROLE + "-future", name + ".forecasts");
  }

  /** Returns the plans of the topics that scorers create. */
  public List<NewTopic> plans(Cluster cluster, int partitions) {
    // A thousand steps with 99 quantiles each take 3 MB.
    Map<String, String> compacted =
        Map.of(
            TopicConfig.CLEANUP_POLICY_CONFIG,
            TopicConfig.CLEANUP_POLICY_COMPACT,
            TopicConfig.SEGMENT_BYTES_CONFIG,
            Integer.toString(64 << 20),
            TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
            Integer.toString(4 << 20));
    return List.of(
        TopicPlans.of(cluster, future, partitions)
            .configs(Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1")),
        TopicPlans.of(cluster, forecasts, partitions).configs(compacted));
  }
}
