package io.cobrastreams.catalog;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.TopicRules;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps this instance's challenger in step with the catalog. The model's follower calls it. */
public final class ChallengerFollower {
  private static final Logger LOG = LoggerFactory.getLogger(ChallengerFollower.class);
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(30);

  private final Cluster cluster;
  private final ModelBinder binder;
  private final ModelRequests requests;
  private final boolean scores;
  private volatile @Nullable Challenger challenger;
  private @Nullable Wanted wanted;
  private Instant nextTry = Instant.MIN;

  private record Wanted(long version, double share, long champion) {}

  /**
   * @param binder one of its own, since a binder keeps one model up to date
   * @param scores whether this instance writes predictions
   */
  public ChallengerFollower(
      Cluster cluster, StreamSettings settings, ModelBinder binder, boolean scores) {
    this.cluster = cluster;
    this.binder = binder;
    this.scores = scores;
    requests = new ModelRequests(settings);
  }

  /** Creates the shadow's topic if it is missing, and returns its rules. */
  static TopicRules prepareShadow(Cluster cluster, Admin admin) {
    String topic = Challenger.shadowTopic(cluster.topics());
    TopicSetup setup = new TopicSetup(cluster, admin);
    setup.createMissing(
        List.of(topic),
        setup.partitions(cluster.topics().predictions()).orElse(Cluster.DEFAULT_PARTITIONS));
    return setup.rules(topic);
  }

  @Nullable Challenger challenger() {
    return challenger;
  }

  void follow(ModelCatalog catalog, Served champion, ModelReader reader) {
    long version = catalog.challenger().orElse(0);
    if (version == 0 || version == champion.version()) {
      wanted = null;
      drop();
      return;
    }
    Wanted next = new Wanted(version, catalog.lineup().share(), champion.version());
    boolean isNews = !next.equals(wanted);
    if (isNews || (challenger == null ? Instant.now().isAfter(nextTry) : binder.isOutdated())) {
      try {
        replace(adopt(next, catalog, champion, reader));
      } catch (CobraException | OutOfMemoryError e) {
        drop();
        nextTry = Instant.now().plus(BETWEEN_TRIES);
        if (isNews) {
          LOG.warn(
              "The challenger, model {}, is not tried here. {}", version, KafkaFaults.explain(e));
        }
      }
      wanted = next;
    }
  }

  private Challenger adopt(Wanted next, ModelCatalog catalog, Served champion, ModelReader reader) {
    Challenger before = challenger;
    boolean loaded =
        before != null && before.served().version() == next.version && !binder.isOutdated();
    Served served =
        before != null && loaded ? before.served() : load(next.version, catalog, reader);
    Optional<String> obstacle = Challenger.obstacle(served.model(), champion.model());
    if (obstacle.isPresent()) {
      throw new CobraException(obstacle.get());
    }
    if (before != null && loaded && before.share() == next.share) {
      return before;
    }
    Challenger adopted =
        new Challenger(
            served, next.share, next.share == 0 && scores ? writableShadow() : TopicRules.DEFAULT);
    LOG.info(
        "Model {} is the challenger, {}.",
        next.version,
        adopted.isShadow() ? "in the shadow" : "with a share of " + next.share + " of the keys");
    return adopted;
  }

  private Served load(long version, ModelCatalog catalog, ModelReader reader) {
    CobraModel bound =
        binder.bind(reader.load(version), catalog.find(version).orElseThrow(), false);
    return catalog.served(version, requests.of(bound));
  }

  /** A record that Kafka refused would stop the real predictions too. */
  private TopicRules writableShadow() {
    try (Admin admin = Preflight.connect(cluster)) {
      TopicRules rules = prepareShadow(cluster, admin);
      new TopicSetup(cluster, admin).requireWritable(Challenger.shadowTopic(cluster.topics()));
      return rules;
    }
  }

  private void replace(@Nullable Challenger next) {
    Challenger before = challenger;
    challenger = next;
    if (before != null && !before.equals(next)) {
      before.served().release();
    }
  }

  private void drop() {
    replace(null);
    binder.release();
  }
}
