package io.cobrastreams.kafka;

import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.util.Collection;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a round each second: says when Kafka is away, and clears up after killed instances. */
public final class ClusterWatcher {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterWatcher.class);
  private static final Duration BETWEEN_ROUNDS = Duration.ofSeconds(1);
  private static final int PATIENCE_MS = 10_000;

  private final Cluster cluster;
  private final Admin admin;
  private final Collection<Application> transactional;
  private volatile boolean away;

  public ClusterWatcher(Cluster cluster, Admin admin, Collection<Application> transactional) {
    this.cluster = cluster;
    this.admin = admin;
    this.transactional = transactional;
  }

  /** Says so while Kafka does not answer. */
  public Optional<String> outage() {
    return away ? Optional.of(noAnswer()) : Optional.empty();
  }

  private String noAnswer() {
    return "Kafka at %s does not answer. Work goes on when it is back."
        .formatted(cluster.bootstrapServers());
  }

  /** Makes rounds until the thread is interrupted. */
  public void watch() {
    while (!Thread.currentThread().isInterrupted()) {
      try {
        Thread.sleep(BETWEEN_ROUNDS.toMillis());
        if (kafkaAnswers()) {
          transactional.forEach(application -> application.abortOrphanedTransactions(admin));
        }
      } catch (InterruptedException | InterruptException e) {
        return;
      } catch (RuntimeException e) {
        // These rounds only hasten what the brokers do by themselves. When a broker dies during
        // one, the admin client can throw more than Kafka's own exceptions.
        LOG.debug("A round was cut short: {}", e.toString());
      }
    }
  }

  private boolean kafkaAnswers() {
    try {
      Futures.await(
          admin.describeCluster(new DescribeClusterOptions().timeoutMs(PATIENCE_MS)).nodes());
      if (away) {
        LOG.info("Kafka at {} answers again.", cluster.bootstrapServers());
      }
      away = false;
    } catch (TimeoutException e) {
      if (!away) {
        LOG.warn("{}", noAnswer());
      }
      away = true;
    }
    return !away;
  }
}
