package io.cobrastreams.kafka;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.internals.Topic;
import org.apache.kafka.streams.StreamsConfig;

/** Finds, before any work starts, the faults that Kafka's clients would retry in silence. */
public final class Preflight {
  private static final String PATIENCE_MS = "15000";

  private Preflight() {}

  /** Returns an admin client that is known to work, or says why there is none. */
  public static Admin connect(Cluster cluster) {
    Map<String, Object> config = cluster.config(StreamsConfig.ADMIN_CLIENT_PREFIX);
    Admin admin = create(cluster, config);
    int patience =
        Integer.parseInt(
            config
                .getOrDefault(CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG, PATIENCE_MS)
                .toString()
                .strip());
    try {
      await(admin.describeCluster(new DescribeClusterOptions().timeoutMs(patience)).nodes());
      return admin;
    } catch (KafkaException e) {
      admin.close(Duration.ZERO);
      throw new CobraException(explain(cluster, e, patience), e);
    }
  }

  /** Fails if the cluster has too few brokers to keep its transaction log. */
  public static void requireTransactions(Cluster cluster, Admin admin) {
    shortage(admin, "transaction.state.log.replication.factor")
        .filter(shortage -> !exists(admin, Topic.TRANSACTION_STATE_TOPIC_NAME))
        .or(() -> shortage(admin, "transaction.state.log.min.isr"))
        .ifPresent(
            shortage -> {
              throw new CobraException(
                  "Kafka at %s cannot give exactly-once: %s. Lower that setting on the brokers, or pass --guarantee at-least-once."
                      .formatted(cluster.bootstrapServers(), shortage));
            });
  }

  /** Fails if the cluster has too few brokers to create the topic that consumer groups need. */
  public static void requireGroups(Cluster cluster, Admin admin) {
    shortage(admin, "offsets.topic.replication.factor")
        .filter(shortage -> !exists(admin, Topic.GROUP_METADATA_TOPIC_NAME))
        .ifPresent(
            shortage -> {
              throw new CobraException(
                  "Kafka at %s cannot run consumer groups: %s. Lower that setting on the brokers."
                      .formatted(cluster.bootstrapServers(), shortage));
            });
  }

  /** Says so if a setting asks for more brokers than there are, and we may read it. */
  private static Optional<String> shortage(Admin admin, String setting) {
    Collection<Node> brokers = await(admin.describeCluster().nodes());
    ConfigResource broker =
        new ConfigResource(ConfigResource.Type.BROKER, brokers.iterator().next().idString());
    try {
      return Optional.ofNullable(await(admin.describeConfigs(List.of(broker)).all()).get(broker))
          .map(config -> config.get(setting))
          .map(ConfigEntry::value)
          .filter(needed -> Integer.parseInt(needed) > brokers.size())
          .map(
              needed ->
                  "its %s is %s, but the number of brokers is %d"
                      .formatted(setting, needed, brokers.size()));
    } catch (ApiException notOursToRead) {
      return Optional.empty();
    }
  }

  // Once an internal topic exists, a broker may be down without harm.
  private static boolean exists(Admin admin, String topic) {
    try {
      await(admin.describeTopics(List.of(topic)).allTopicNames());
      return true;
    } catch (ApiException e) {
      return !(e instanceof UnknownTopicOrPartitionException);
    }
  }

  private static Admin create(Cluster cluster, Map<String, Object> config) {
    try {
      return Admin.create(config);
    } catch (KafkaException e) {
      Throwable root = ExceptionUtils.getRootCause(e);
      if (root instanceof ConfigException
          && String.valueOf(root.getMessage()).contains("bootstrap")) {
        throw new CobraException(
            "No broker can be found at %s (%s). Give --bootstrap-servers as HOST:PORT."
                .formatted(cluster.bootstrapServers(), root.getMessage()),
            e);
      }
      // The JAAS parser quotes the words that it stumbles on, and one may be the password.
      if (config.containsKey("sasl.jaas.config") && cameFromJaas(root)) {
        throw new CobraException(
            "sasl.jaas.config cannot be read. Write it as: LoginModule required username=\"...\""
                + " password=\"...\"; with the module's full class name.");
      }
      throw new CobraException(
          "Kafka's client refuses its settings (%s). Check --client-config-file and kafka.*."
              .formatted(root),
          e);
    }
  }

  private static boolean cameFromJaas(Throwable failure) {
    for (StackTraceElement frame : failure.getStackTrace()) {
      if (frame.getClassName().contains(".security.Jaas")) {
        return true;
      }
    }
    return false;
  }

  private static String explain(Cluster cluster, KafkaException failure, int patience) {
    String servers = cluster.bootstrapServers();
    if (failure instanceof SslAuthenticationException) {
      return "The TLS handshake with Kafka at %s failed (%s). Check ssl.truststore.location and the other ssl settings in --client-config-file."
          .formatted(
              servers,
              failure.getCause() == null ? failure.getMessage() : failure.getCause().getMessage());
    }
    if (failure instanceof AuthenticationException) {
      return "Kafka at %s refused the credentials (%s). Check sasl.jaas.config and sasl.mechanism in --client-config-file."
          .formatted(servers, failure.getMessage());
    }
    if (failure instanceof TimeoutException) {
      return ("No Kafka broker answered at %s within %d s. Check --bootstrap-servers, or start one with `cobra broker`;"
              + " if it needs TLS or SASL, set security.protocol in --client-config-file.")
          .formatted(servers, patience / 1000);
    }
    return "Kafka at %s cannot be used: %s".formatted(servers, failure.getMessage());
  }
}
