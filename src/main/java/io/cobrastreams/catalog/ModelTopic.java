package io.cobrastreams.catalog;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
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
          PublishedModel published = topic.add(fit, bytes);
          keep.ifPresent(count -> topic.catalog().expired(count).forEach(topic::remove));
          return published;
        });
  }

  /** Makes every instance serve this version until further notice, once it is seen to load. */
  public ModelCatalog pin(long version) {
    load(version);
    prepare();
    return edit(
        topic -> {
          topic.catalog().manifest(version); // Retention may have taken it meanwhile.
          topic.pin(version);
          return topic.catalog();
        });
  }

  /** Makes every instance serve the newest promoted model again. */
  public ModelCatalog unpin() {
    prepare();
    return edit(
        topic -> {
          topic.unpin();
          return topic.catalog();
        });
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
