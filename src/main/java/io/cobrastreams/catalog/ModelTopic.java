package io.cobrastreams.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.Challenger;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;

/**
 * The published models of a pipeline.
 *
 * <p>All writers use the topic's name as their transactional id, which makes a lock that needs no
 * release: taking the id rolls back whatever its last holder left open, and bars that holder from
 * committing. So a writer that takes it, reads the catalog, writes and commits has seen every
 * change before its own. That is why versions never repeat, and why retention cannot remove a model
 * that is being pinned.
 */
public final class ModelTopic {
  private static final int ATTEMPTS = 8;
  private static final int TRANSACTION_TIMEOUT_MS = 300_000;

  private final Cluster cluster;
  private final boolean transactional;

  /** Under at-least-once there are no transactions, so only one writer may work at a time. */
  public ModelTopic(Cluster cluster, Guarantee guarantee) {
    this.cluster = cluster;
    transactional = guarantee == Guarantee.EXACTLY_ONCE;
  }

  /** Reads the catalog. It is empty if the topic does not exist. */
  public ModelCatalog catalog() {
    if (!exists()) {
      return ModelCatalog.EMPTY;
    }
    try (ModelReader reader = new ModelReader(cluster)) {
      return reader.catchUp();
    } catch (KafkaException e) {
      throw failure("read", e);
    }
  }

  /** Fetches a model, or throws {@link CobraException} if it is absent or cannot be served. */
  public CobraModel load(long version) {
    catalog().manifest(version);
    try (ModelReader reader = new ModelReader(cluster)) {
      reader.catchUp();
      return reader.load(version);
    } catch (KafkaException e) {
      throw failure("read", e);
    }
  }

  /**
   * Publishes a model under the next version, without asking the gate.
   *
   * @param keep how many of the newest models to keep; empty removes none
   */
  public PublishedModel publish(CobraModel model, OptionalInt keep) {
    if (keep.orElse(1) < 1) {
      throw new IllegalArgumentException(
          "keep-models must be 1 or more, but is " + keep.getAsInt() + ".");
    }
    prepare();
    byte[] bytes = model.toBytes();
    FitRecord fit =
        Candidate.describe(
            model,
            "",
            System.currentTimeMillis(),
            Duration.ZERO,
            new Verdict(true, "Published from a file."),
            bytes.length);
    return edit(
        topic -> {
          PublishedModel published = topic.add(new Candidate(fit, bytes));
          keep.ifPresent(count -> topic.catalog().expired(count).forEach(topic::remove));
          return published;
        });
  }

  /** Makes every instance serve this version until further notice, once it is seen to load. */
  public ModelCatalog pin(long version) {
    load(version);
    return decide(Decision.pin(version));
  }

  /** Makes every instance serve the champion again. */
  public ModelCatalog unpin() {
    return decide(Decision.unpin());
  }

  /** Makes a version the champion, once it is seen to load. */
  public ModelCatalog promote(long version) {
    load(version);
    return decide(Decision.promote(version));
  }

  /**
   * Tries a version beside the champion, once it is seen to load.
   *
   * @param share of the keys that it answers, or 0 to have it score all records in the shadow
   */
  public ModelCatalog challenge(long version, double share) {
    CobraModel challenger = load(version);
    long serving = catalog().current().orElse(version);
    if (serving == version) {
      throw new CobraException(
          "Model %d is the one that serves. To try it beside another, pin that one first."
              .formatted(version));
    }
    Optional<String> obstacle = Challenger.obstacle(challenger, load(serving));
    if (obstacle.isPresent()) {
      throw new CobraException(obstacle.get());
    }
    if (share == 0) {
      try (Admin admin = Preflight.connect(cluster)) {
        ChallengerFollower.prepareShadow(cluster, admin);
      }
    }
    return decide(Decision.challenge(version, share));
  }

  /** Tells every instance how the challenger does. It takes no turn, so it bars no other writer. */
  public void report(Comparison comparison) {
    CatalogRecord record = CatalogRecord.of(comparison);
    Producer<byte[], byte[]> producer =
        cluster.producer(Map.of(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, false));
    try {
      Futures.await(
          producer.send(
              new ProducerRecord<>(
                  cluster.topics().models(),
                  ModelRecords.CATALOG_PARTITION,
                  record.key().getBytes(UTF_8),
                  record.value())));
    } catch (KafkaException e) {
      throw failure("written", e);
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  private ModelCatalog decide(Decision decision) {
    prepare();
    return edit(topic -> topic.decide(decision));
  }

  /** Makes a change, whole or not at all, and starts it again if another writer cuts in. */
  public <T> T edit(Function<ModelEdit, T> change) {
    for (int attempt = 1; ; attempt++) {
      try {
        return attempt(change);
      } catch (KafkaException e) {
        if (attempt == ATTEMPTS || !KafkaFaults.isFenced(e)) {
          throw failure("written", e);
        }
        // At random, or two writers would go on cutting in on each other.
        long millis = ThreadLocalRandom.current().nextLong(100L << attempt);
        LockSupport.parkNanos(Duration.ofMillis(millis).toNanos());
      }
    }
  }

  private <T> T attempt(Function<ModelEdit, T> change) {
    Producer<byte[], byte[]> producer = cluster.producer(producerSettings());
    try (ModelReader reader = new ModelReader(cluster)) {
      if (transactional) {
        producer.initTransactions();
        producer.beginTransaction();
      }
      ModelEdit edit =
          new ModelEdit(producer, cluster.topics().models(), reader.partitions(), reader.catchUp());
      T result = change.apply(edit);
      edit.flush();
      if (transactional) {
        producer.commitTransaction();
      }
      reader.catchUp(edit.end()); // A commit is confirmed a little before readers can see it.
      return result;
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  private Map<String, Object> producerSettings() {
    Map<String, Object> settings = new HashMap<>();
    settings.put(ProducerConfig.ACKS_CONFIG, "all");
    settings.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
    settings.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, 2 * Chunks.SIZE);
    if (transactional) {
      settings.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, cluster.topics().models());
      settings.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, TRANSACTION_TIMEOUT_MS);
    }
    return settings;
  }

  private boolean exists() {
    try (Admin admin = Preflight.connect(cluster)) {
      return Futures.await(admin.listTopics().names()).contains(cluster.topics().models());
    }
  }

  private void prepare() {
    try (Admin admin = Preflight.connect(cluster)) {
      if (transactional) {
        Preflight.requireTransactions(cluster, admin);
      }
      TopicSetup topics = new TopicSetup(cluster, admin);
      topics.createMissing(List.of(cluster.topics().models()), Cluster.DEFAULT_PARTITIONS);
      topics.warnIfModelsExpire();
    }
  }

  private CobraException failure(String verb, KafkaException cause) {
    return new CobraException(
        "%s cannot be %s. %s"
            .formatted(cluster.topics().models(), verb, KafkaFaults.explain(cause)),
        cause);
  }
}
