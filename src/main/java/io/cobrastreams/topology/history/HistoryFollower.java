package io.cobrastreams.topology.history;

import io.cobrastreams.catalog.ModelBinder;
import io.cobrastreams.catalog.PublishedModel.Origin;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.History;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the serving model the trainer's history, and keeps that and its calibration up to date.
 *
 * <p>Every instance has all of it. Records then need no repartitioning by entity, HTTP can ask any
 * instance, and features may span entities. The price is that the history must fit one heap.
 */
public final class HistoryFollower implements ModelBinder {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryFollower.class);

  private final Cluster cluster;
  private final Executor background;
  private @Nullable Subscription current;
  private boolean wasKept;
  private volatile @Nullable CobraModel bound;

  /** A replica that is being fed, and the model from a file whose labels it began with. */
  private record Subscription(
      HistoryReplica replica, @Nullable CobraModel seed, AtomicBoolean ended) {}

  /** Reads nothing until a model has a time column. Its threads end when they are interrupted. */
  public HistoryFollower(Cluster cluster, Executor background) {
    this.cluster = cluster;
    this.background = background;
  }

  /** Returns a published model that holds the history as it is now, to be written to a file. */
  public static CobraModel withHistory(Cluster cluster, CobraModel model, Origin origin) {
    if (model.timeline().isEmpty()) {
      return model;
    }
    try (HistoryReplica replica = new HistoryReplica(cluster, start(model, origin))) {
      replica.catchUp();
      return replica.isKept() ? model.holding(replica.history()) : model;
    }
  }

  @Override
  public CobraModel bind(CobraModel model, Origin origin, boolean pinned) {
    CobraModel next = following(model, origin, pinned);
    recalibrate(next, bound);
    bound = next;
    return next;
  }

  private CobraModel following(CobraModel model, Origin origin, boolean pinned) {
    if (model.timeline().isEmpty()) {
      replaceCurrent(null);
      return model;
    }
    HistoryReplica replica = replicaFor(model, origin);
    wasKept = replica.isKept();
    if (!wasKept) {
      LOG.warn(
          "Model {} has only the labels that it was saved with, until a trainer with its --label, --time, --entity and --time-zone keeps newer ones.",
          model.version());
      return model;
    }
    LOG.info("The history has {}.", Wording.count(replica.history().labels(), "label"));
    CobraModel live = model.following(replica.history(), true);
    return pinned ? live.frozen() : live;
  }

  @Override
  public boolean isOutdated() {
    return current != null && current.replica.isKept() != wasKept;
  }

  @SuppressWarnings("ReferenceEquality") // The follower hands over the same instance again.
  private HistoryReplica replicaFor(CobraModel model, Origin origin) {
    CobraModel seed = origin == Origin.FILE ? model : null;
    if (current != null
        && current.seed == seed
        && current.replica.history().timeline().equals(model.timeline().orElseThrow())) {
      return current.replica;
    }
    HistoryReplica replica = new HistoryReplica(cluster, start(model, origin));
    try {
      replica.catchUp();
    } catch (RuntimeException | Error e) {
      replica.close();
      throw e;
    }
    Subscription next = new Subscription(replica, seed, new AtomicBoolean());
    background.execute(() -> feed(next));
    replaceCurrent(next);
    return replica;
  }

  /** The store has all that a trainer's model holds, less what has been forgotten since. */
  private static History start(CobraModel model, Origin origin) {
    return origin == Origin.FILE
        ? model.newHistory(History.ROWS_KEPT)
        : new History(model.timeline().orElseThrow(), History.ROWS_KEPT);
  }

  private void replaceCurrent(@Nullable Subscription next) {
    if (current != null) {
      current.ended.set(true);
    }
    current = next;
  }

  private void feed(Subscription subscription) {
    try (HistoryReplica replica = subscription.replica) {
      while (!subscription.ended.get() && !Thread.currentThread().isInterrupted()) {
        try {
          replica.poll();
          CobraModel serving = bound;
          recalibrate(serving, serving);
        } catch (RetriableException e) {
          LOG.warn(
              "The history could not be read, and will be asked for again: {}", e.getMessage());
        }
      }
    }
  }

  private static void recalibrate(@Nullable CobraModel model, @Nullable CobraModel serving) {
    try {
      if (model != null && serving != null) {
        model.recalibrateAhead(serving);
      }
    } catch (RuntimeException e) {
      // The record that needs this calibration will meet the same fault, and be refused for it.
      LOG.debug("The model could not be recalibrated ahead of its records.", e);
    }
  }
}
