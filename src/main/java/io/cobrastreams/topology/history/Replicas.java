package io.cobrastreams.topology.history;

import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.history.HistoryReplica.Plan;
import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The replicas that are being fed, each by a thread that ends when it is interrupted. */
final class Replicas {
  private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);

  private final Cluster cluster;
  private final Executor background;
  private final Runnable afterNews;
  private final Set<HistoryReplica> fed = ConcurrentHashMap.newKeySet();

  Replicas(Cluster cluster, Executor background, Runnable afterNews) {
    this.cluster = cluster;
    this.background = background;
    this.afterNews = afterNews;
  }

  /** Returns a replica that is being fed already, or a new one once it has caught up. */
  HistoryReplica of(LabelReading reading, Plan plan) {
    return fed.stream()
        .filter(each -> each.serves(reading, plan))
        .findAny()
        .orElseGet(() -> start(reading, plan));
  }

  /** Stops feeding all but these. */
  void retain(Collection<HistoryReplica> needed) {
    fed.retainAll(needed);
  }

  private HistoryReplica start(LabelReading reading, Plan plan) {
    HistoryReplica replica = new HistoryReplica(cluster, reading, plan);
    try {
      replica.catchUp();
    } catch (RuntimeException | Error e) {
      replica.close();
      throw e;
    }
    fed.add(replica);
    background.execute(() -> feed(replica));
    return replica;
  }

  private void feed(HistoryReplica replica) {
    try (replica) {
      while (fed.contains(replica) && !Thread.currentThread().isInterrupted()) {
        try {
          if (replica.poll()) {
            afterNews.run();
          } else {
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos()); // There may be no trainer.
          }
        } catch (RetriableException e) {
          LOG.warn(
              "The history could not be read, and will be asked for again: {}", e.getMessage());
        }
      }
    }
  }
}
