package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelFollower;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.ConsumerGroup;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.labels.ChangelogReader;
import io.cobrastreams.topology.labels.ReleasedHistory;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this instance's trainer running for as long as the catalog wants it to. */
public final class TrainerSupervisor {
  private static final Logger LOG = LoggerFactory.getLogger(TrainerSupervisor.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);
  // Emptying the sample is one transaction, with a record for each row.
  private static final int ROWS_REMOVED_IN_A_MILLISECOND = 10;

  private final ConsumerGroup group;
  private final TrainerAdmission admission;
  private volatile @Nullable Application application;

  /** Admits a trainer to its pipeline, or throws if another label runs. */
  public TrainerSupervisor(
      Cluster cluster, Admin admin, StreamSettings settings, TrainingSettings training) {
    Trainers trainers = new Trainers(cluster, admin, settings.guarantee());
    group = trainers.group();
    admission = new TrainerAdmission(trainers, settings, training);
    admission.enter();
  }

  /** Returns the settings of Kafka Streams in which a trainer differs from the other roles. */
  public static Map<String, ?> defaults(StreamSettings settings) {
    int toEmpty = settings.sampleSize() / ROWS_REMOVED_IN_A_MILLISECOND;
    return Map.of(
        // Every tick asks for a commit, even in an idle trainer.
        StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
        500,
        ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
        Math.max(10_000, Math.min(toEmpty, 600_000)));
  }

  /** Returns what the topology needs. The history keeps the partitions that it began with. */
  public TrainingHost host(Wiring wiring, ModelFollower follower, Executor worker) {
    Cluster cluster = group.cluster();
    TopicSetup topics = new TopicSetup(cluster, group.admin());
    int partitions =
        topics.partitions(ChangelogReader.topic(cluster)).orElse(wiring.settings().partitions());
    return new TrainingHost(
        publisher(wiring, follower),
        worker,
        ChangelogReader.labels(cluster, partitions, wiring.settings().stateDir()),
        topics.partitions(ReleasedHistory.topic(cluster)).isPresent());
  }

  private Publisher publisher(Wiring wiring, ModelFollower follower) {
    ModelTopic topic = new ModelTopic(group.cluster(), wiring.settings().guarantee());
    TopicPartition sample = new TopicPartition(Trainers.funnelTopic(group.cluster()), 0);
    return new TopicPublisher(
        topic,
        follower::served,
        follower::catalog,
        () -> Objects.requireNonNull(application).owns(group.admin(), sample),
        wiring.settings().keepModels());
  }

  /** Starts the application, unless trainers are paused. */
  public void start(Application trainer, ModelCatalog catalog) {
    application = trainer;
    if (!Trainers.arePaused(catalog)) {
      trainer.resume();
    } else if (trainer.suspend()) {
      LOG.info("Training pauses while its place in the training topic is moved.");
    }
  }

  /**
   * Pauses and resumes the application until the thread is interrupted. If a trainer with another
   * label takes over, this closes the application and returns a sentence that says so.
   */
  public Optional<String> follow(Application trainer, Supplier<ModelCatalog> catalog) {
    while (!Thread.currentThread().isInterrupted()) {
      ModelCatalog latest = catalog.get();
      Optional<String> successor = admission.successor(latest);
      if (successor.isPresent()) {
        trainer.close();
        return successor.map(
            label ->
                "A trainer with the label %s has taken over, so this one has stopped."
                    .formatted(Cells.quote(label)));
      }
      start(trainer, latest);
      LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
    }
    return Optional.empty();
  }
}
