package io.cobrastreams.topology.history;

import io.cobrastreams.history.HistorySize;
import io.cobrastreams.kafka.ConsumerGroup;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;

/** A scorer's share of the history. Its application starts with the first model that needs it. */
public final class HistoryShare {
  private final Cluster cluster;
  private final HistoryTopics topics;
  private final HistoryPartitions held = new HistoryPartitions();
  private final CompletableFuture<Integer> partitions = new CompletableFuture<>();

  public HistoryShare(Cluster cluster) {
    this.cluster = cluster;
    topics = HistoryTopics.of(cluster);
  }

  /** Creates the topics, before any record is sent there, and lets the application start. */
  public void require(Admin admin, int count) {
    if (!partitions.isDone()) {
      new TopicSetup(cluster, admin).createMissing(topics.plans(cluster, count));
      partitions.complete(count);
    }
  }

  /** Returns what this instance holds, once it takes part. */
  public Optional<HistorySize> size() {
    return partitions.isDone() ? Optional.of(held.size()) : Optional.empty();
  }

  /**
   * Waits until the application is needed, has it started, and looks after its topic until the
   * thread is interrupted.
   *
   * @param start takes the plan of its topology
   */
  public void run(Admin admin, Supplier<CobraModel> models, Consumer<HistoryProcessor.Plan> start) {
    TopicSetup setup = new TopicSetup(cluster, admin);
    // Records may still wait there, though the serving model sends none.
    if (setup.partitions(topics.records()).isPresent()) {
      setup.partitions(topics.labels()).ifPresent(count -> require(admin, count));
    }
    start.accept(new HistoryProcessor.Plan(topics, Futures.await(partitions), held, models));
    ConsumerGroup.of(cluster, admin, HistoryTopics.ROLE).keepPurging(topics.records());
  }
}
