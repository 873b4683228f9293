package io.cobrastreams.topology.history;

import io.cobrastreams.catalog.ModelBinder;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.catalog.PublishedModel.Origin;
import io.cobrastreams.history.EntitySample;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.serving.Scorer;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.StoreOwner;
import io.cobrastreams.topology.history.HistoryReplica.Plan;
import io.cobrastreams.topology.history.HistoryReplica.Scope;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the serving model the trainers' history, and keeps that and its calibration up to date.
 *
 * <p>Every instance copies the model's sampled entities into its heap, for the means and the live
 * matrix. A trainer's model brings their labels along, so only the changes since its fit are read.
 * The other entities are shared among the scorers. A model of format 2 has no sample, and needs
 * them all in every heap.
 */
public final class HistoryFollower implements ModelBinder {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryFollower.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(100);
  private static final int FIRST_PARTITIONED_FORMAT = 3;

  private final Host host;
  private final Replicas replicas;
  private final LabelQuestions questions;
  private Map<HistoryReplica, Boolean> keptWhenBound = Map.of();
  private volatile @Nullable CobraModel bound;
  private volatile boolean lacksEntities;

  /**
   * What the follower needs of its instance.
   *
   * @param background runs work until it is interrupted
   * @param calibrator works out calibrations, so that no stream thread does
   * @param partitioned hears the number of partitions, before a model that needs them is served. If
   *     it is null, this instance copies all entities, and never asks another.
   */
  public record Host(Executor background, Executor calibrator, @Nullable IntConsumer partitioned) {}

  /** Reads nothing until a model has a time column. */
  public HistoryFollower(Cluster cluster, Host host) {
    this.host = host;
    replicas = new Replicas(cluster, host.background, () -> recalibrate(bound, bound));
    questions = new LabelQuestions(cluster, host.background);
  }

  /** Returns a published model that holds the history as it is now, to be written to a file. */
  public static CobraModel withHistory(Cluster cluster, CobraModel model, Origin origin) {
    if (model.timeline().isEmpty()) {
      return model;
    }
    for (boolean released : List.of(false, true)) {
      try (HistoryReplica replica =
          new HistoryReplica(
              cluster,
              new LabelReading(model, origin),
              whole(model, Scope.ALL_ENTITIES, released))) {
        replica.catchUp();
        if (replica.isKept()) {
          return model.withStoredHistory(
              HistorySnapshot.of(replica.history()::forEachOfAllSeries).detached());
        }
      }
    }
    return model;
  }

  @Override
  public CobraModel bind(CobraModel model, PublishedModel entry, boolean pinned) {
    Map<HistoryReplica, Boolean> used = new HashMap<>();
    try {
      CobraModel live =
          model.timeline().isEmpty() ? model : model.scoredBy(scorer(model, entry, used));
      CobraModel next = pinned ? live.frozen() : live;
      recalibrate(next, bound);
      bound = next;
      keptWhenBound = used;
      lacksEntities =
          entry.origin() == Origin.TRAINER
              && used.containsValue(false)
              && model.historySpec().orElseThrow().features().sample().share() < 1;
      return next;
    } finally {
      replicas.retain(keptWhenBound.keySet());
    }
  }

  /**
   * Waits while the serving model has no labels for most entities. That is so for a moment after a
   * first fit has settled how times are written, and a backlog must not be scored then.
   */
  public void awaitEntities() {
    if (lacksEntities) {
      LOG.info("Records wait until the trainers keep the history as the model reads it.");
    }
    while (lacksEntities) {
      try {
        Thread.sleep(BETWEEN_LOOKS.toMillis());
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
  }

  @Override
  public boolean isOutdated() {
    return keptWhenBound.entrySet().stream()
        .anyMatch(each -> each.getKey().isKept() != each.getValue());
  }

  @Override
  public void release() {
    bound = null;
    keptWhenBound = Map.of();
    replicas.retain(List.of());
  }

  private Scorer scorer(CobraModel model, PublishedModel entry, Map<HistoryReplica, Boolean> used) {
    Origin origin = entry.origin();
    LabelReading reading = new LabelReading(model, origin);
    Function<Plan, @Nullable HistoryReplica> kept =
        plan -> {
          HistoryReplica replica = replicas.of(reading, plan);
          return used.computeIfAbsent(replica, HistoryReplica::isKept) ? replica : null;
        };
    HistoryReplica replica;
    if (model.format() >= FIRST_PARTITIONED_FORMAT) {
      replica = kept.apply(sampled(model, entry));
    } else {
      // Scorers are upgraded first, so the trainer may still be one of format 2.
      boolean adopted = kept.apply(whole(model, Scope.NO_ENTITY, false)) != null;
      replica = kept.apply(whole(model, Scope.ALL_ENTITIES, !adopted));
    }
    if (replica == null || origin == Origin.FILE) {
      model.scorer().history(); // Unpacked here, so that no record waits for it.
    }
    if (replica == null) {
      LOG.warn(
          "Model {} has only the labels that it was saved with, until a trainer with its --label, --time, --entity, --by and --time-zone keeps newer ones.{}",
          model.version(),
          model.countsActivity()
              ? " Until then each partition of the features topic counts only its own records, in the heap."
              : "");
      return model.scorer();
    }
    Scorer live = model.scorer().withLiveHistory(replica.history(), host.calibrator);
    if (model.format() < FIRST_PARTITIONED_FORMAT
        || (reading.timeline().entity() == null && !model.countsActivity())) {
      return live;
    }
    if (host.partitioned == null) {
      HistoryReplica all = kept.apply(whole(model, Scope.ALL_ENTITIES, false));
      return all == null ? live : live.withAllEntities(all.history());
    }
    host.partitioned.accept(replica.partitions());
    return live.withFeatures(
        new PartitionedFeatures(model.historySpec().orElseThrow(), reading, replica, questions));
  }

  private static Plan sampled(CobraModel model, PublishedModel entry) {
    HistorySnapshot snapshot = model.storedHistory();
    // Well before Kafka forgets the deletes that came after the snapshot, all is read anew.
    boolean recent =
        entry.publishedAt().plus(StoreOwner.DELETES_KEPT.dividedBy(2)).isAfter(Instant.now());
    boolean continues = entry.origin() == Origin.TRAINER && recent && !snapshot.offsets().isEmpty();
    return new Plan(
        Scope.SAMPLED_ENTITIES,
        model.historySpec().orElseThrow().features().sample(),
        false,
        continues ? snapshot : HistorySnapshot.EMPTY);
  }

  /** Plans a replica that outlasts models. For those that bring a sample it need keep no means. */
  private static Plan whole(CobraModel model, Scope scope, boolean released) {
    EntitySample sample =
        model.format() < FIRST_PARTITIONED_FORMAT
            ? EntitySample.whole(model.timeline().orElseThrow())
            : EntitySample.NONE;
    return new Plan(scope, sample, released, HistorySnapshot.EMPTY);
  }

  private static void recalibrate(@Nullable CobraModel model, @Nullable CobraModel serving) {
    try {
      if (model != null && serving != null) {
        model.scorer().recalibrateAhead(serving.scorer());
      }
    } catch (RuntimeException e) {
      // The record that needs this calibration will meet the same fault, and be refused for it.
      LOG.debug("The model could not be recalibrated ahead of its records.", e);
    }
  }
}
