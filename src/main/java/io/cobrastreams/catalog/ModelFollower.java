package io.cobrastreams.catalog;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.topology.Challenger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps this instance's serving model in step with the catalog. It loads on a thread of its own, so
 * a swap costs the stream threads one changed reference.
 *
 * <p>A global store would hold every retained version on every instance, and restore them all
 * before the first record is scored. This fetches the one version that is wanted.
 */
public final class ModelFollower implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ModelFollower.class);
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(5);

  private final ModelReader reader;
  private final ModelBinder binder;
  private final @Nullable ChallengerFollower challengers;
  private final ModelRequests requests;
  private final PipelineListener listener;
  private final CompletableFuture<Void> firstModel = new CompletableFuture<>();
  private final Map<Long, Backoff> refused = new HashMap<>();
  private volatile ModelCatalog catalog = ModelCatalog.EMPTY;
  private volatile @Nullable Served served;
  private @Nullable CobraModel stored;
  private boolean pinned;

  /** Late chunks or a heap that a fit fills may pass, so a model gets ever rarer new tries. */
  private record Backoff(Instant at, Duration pause) {
    boolean stands() {
      return Instant.now().isBefore(at.plus(pause));
    }
  }

  /** An instance that has no use for a challenger passes no follower of one. */
  public ModelFollower(
      Cluster cluster,
      StreamSettings settings,
      PipelineListener listener,
      ModelBinder binder,
      @Nullable ChallengerFollower challengers) {
    this.challengers = challengers;
    this.binder = binder;
    reader = new ModelReader(cluster);
    requests = new ModelRequests(settings);
    this.listener = listener;
  }

  public ModelCatalog catalog() {
    return catalog;
  }

  public Optional<Served> served() {
    return Optional.ofNullable(served);
  }

  public @Nullable Challenger challenger() {
    return challengers == null ? null : challengers.challenger();
  }

  /** Returns the serving model, once {@link #firstModel} has completed. */
  public CobraModel model() {
    Served current = served;
    if (current == null) {
      throw new IllegalStateException("Scoring started before the first model");
    }
    return current.model();
  }

  public CompletableFuture<Void> firstModel() {
    return firstModel;
  }

  public void catchUp() {
    adopt(reader.catchUp());
  }

  /** Follows the topic until the thread is interrupted. */
  public void follow() {
    while (!Thread.currentThread().isInterrupted()) {
      try {
        adopt(reader.poll(POLL));
      } catch (RetriableException e) {
        LOG.warn("A model could not be fetched, and will be asked for again: {}", e.getMessage());
      }
    }
  }

  private void adopt(ModelCatalog latest) {
    catalog = latest;
    latest.unreadable().forEach(this::refuse);
    serveFrom(latest);
    Served champion = served;
    if (challengers != null && champion != null) {
      challengers.follow(latest, champion, reader);
    }
  }

  private void serveFrom(ModelCatalog latest) {
    for (long version : latest.preferred()) {
      if ((isServing(version) && isBoundFor(latest))
          || (!isRefused(version) && tryToServe(latest, version))
          || isServing(version)) {
        return;
      }
      if (served != null && latest.pinned().isPresent()) {
        return; // A pin that fails still means: do not move on to newer models.
      }
    }
  }

  private boolean isRefused(long version) {
    Backoff refusal = refused.get(version);
    return refusal != null && refusal.stands();
  }

  private boolean isServing(long version) {
    Served current = served;
    return current != null && current.version() == version;
  }

  private boolean isBoundFor(ModelCatalog latest) {
    return pinned == latest.pinned().isPresent() && !binder.isOutdated();
  }

  /** Loads and binds a model, or binds the serving one anew. */
  private boolean tryToServe(ModelCatalog latest, long version) {
    boolean swap = !isServing(version);
    CobraModel model;
    try {
      CobraModel loaded = swap || stored == null ? reader.load(version) : stored;
      model =
          binder.bind(
              loaded,
              PublishedModel.of(version, latest.manifest(version)),
              latest.pinned().isPresent());
      stored = loaded;
      pinned = latest.pinned().isPresent();
    } catch (CobraException e) {
      refuse(version, String.valueOf(e.getMessage()));
      return false;
    } catch (OutOfMemoryError e) {
      refuse(
          version,
          "Model %d does not fit the heap. Restart with more, as in COBRA_JAVA_OPTS=-Xmx8g."
              .formatted(version));
      return false;
    }
    Served next = latest.served(version, requests.of(model));
    Served replaced = served;
    served = next;
    if (swap) {
      if (replaced != null) {
        replaced.release();
      }
      LOG.info(
          "Serving model {}{}.",
          version,
          latest.pinned().orElse(0) == version ? ", which is pinned" : "");
      listener.swapped(next.model());
      firstModel.complete(null);
    }
    return true;
  }

  private void refuse(long version, String reason) {
    if (isRefused(version)) {
      return;
    }
    Backoff earlier = refused.get(version);
    refused.put(
        version,
        new Backoff(
            Instant.now(), earlier == null ? FIRST_RETRY : earlier.pause().multipliedBy(4)));
    if (earlier == null) {
      Served current = served;
      LOG.warn(
          "{} It is refused{}.",
          reason,
          current == null ? "" : "; model " + current.version() + " keeps serving");
      listener.refused(version, reason);
    }
  }

  @Override
  public void close() {
    reader.close();
  }
}
