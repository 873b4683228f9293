package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Guarantee;
import io.cobrastreams.topology.history.HistoryTopics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** A pipeline with history as a user's is: with a trainer, and scorers beside it. */
final class Forecaster implements AutoCloseable {
  /** With these a trainer fits a first model, and then only takes labels in. */
  static final String[] NO_REFITS = {"--quiet-period=1d", "--fit-interval=1d"};

  /** Large, compressed batches leave the cores and the disk to the pipeline. */
  static final Map<String, Object> BULK =
      Map.of("batch.size", 256 << 10, "linger.ms", 50, "compression.type", "lz4");

  private static final Duration LONGEST_FIT = Duration.ofMinutes(30);

  /** A trainer that has fitted this share of the labels lets the rest wait for half an hour. */
  private static final double NEARLY_ALL = 0.99;

  private final Broker broker;
  private final List<String> columns;
  private final Cluster cluster;
  private final ModelTopic models;
  private final Producer<byte[], byte[]> producer;
  private final List<Instance> scorers = new ArrayList<>();
  private @Nullable Instance trainer;
  private long sent;
  private long versionSeen;
  private @Nullable Fitted newest;

  /** A trainer's model, and what the catalog says of it. */
  record Fitted(CobraModel model, PublishedModel entry) {
    long labels() {
      return model.historySpec().orElseThrow().extent().labels();
    }
  }

  /** Makes one that forecasts meters. */
  Forecaster(Broker broker) throws Exception {
    this(broker, "--label=load", "--time=at", "--entity=meter", "--label-delay=1h");
  }

  Forecaster(Broker broker, String... columns) throws Exception {
    this.broker = broker;
    this.columns = List.of(columns);
    cluster = broker.newCluster();
    TopicSetup.create(cluster, cluster.topics().training());
    models = new ModelTopic(cluster, Guarantee.EXACTLY_ONCE);
    producer = cluster.producer(BULK);
  }

  Cluster cluster() {
    return cluster;
  }

  /** Starts the trainer in 2 GB, in place of any that runs and on its disk. */
  Instance train(String... options) throws Exception {
    stopTraining();
    List<String> all = new ArrayList<>(columns);
    all.addAll(List.of(options));
    trainer = broker.instance(cluster, "training", 1, "-Xmx2g", all.toArray(String[]::new));
    return trainer;
  }

  void stopTraining() {
    if (trainer != null) {
      trainer.close();
      trainer = null;
    }
  }

  /** Starts one more scorer, in 512 MB. */
  Instance score() throws Exception {
    Instance scorer = broker.instance(cluster, "scoring", scorers.size() + 1, "-Xmx512m");
    scorers.add(scorer);
    return scorer;
  }

  Lane lane(Instance scorer, Supplier<byte[]> records) {
    return new Lane(cluster, scorer.process(), records);
  }

  static ProducerRecord<byte[], byte[]> label(Cluster cluster, int meter, byte[] row) {
    return new ProducerRecord<>(
        cluster.topics().training(), Profiles.name(meter).getBytes(UTF_8), row);
  }

  void send(int meter, byte[] row) {
    producer.send(label(cluster, meter, row));
    sent++;
  }

  /** Sends the {@link Profiles} of the first meters, hour by hour. */
  void sendHours(int meters, int from, int until) {
    for (int hour = from; hour < until; hour++) {
      for (int meter = 0; meter < meters; meter++) {
        send(meter, Profiles.labelled(meter, hour));
      }
    }
  }

  /** Waits until a scorer holds exactly the labels that were sent. */
  void awaitLabels(Instance scorer) throws Exception {
    producer.flush();
    scorer
        .process()
        .awaitCount(
            "labels in the scorer",
            sent,
            () -> {
              if (trainer != null) {
                trainer.process().requireAlive();
              }
              return scorer.labels();
            });
  }

  /** Waits for a model of all the labels that were sent, and fails unless it is served. */
  Fitted awaitModel() throws Exception {
    Fitted fitted = awaitFit();
    Checks.require(fitted.entry.promoted(), "The gate held it back. " + fitted.entry.verdict());
    return fitted;
  }

  /** Has the scorers serve a model that the gate held back. */
  void pin(Fitted fitted) {
    models.pin(fitted.entry.version());
  }

  /** Waits for a model of all the labels that were sent, whatever the gate says of it. */
  Fitted awaitFit() throws Exception {
    producer.flush();
    long deadline = System.nanoTime() + LONGEST_FIT.toNanos();
    while (newest == null || newest.labels() != sent) {
      Checks.require(System.nanoTime() < deadline, "No model of all " + sent + " labels came.");
      Thread.sleep(1000);
      trainer.process().requireAlive();
      if (hasNewModel() && newest.labels() < sent && newest.labels() > NEARLY_ALL * sent) {
        trainer.restart(); // which fits whatever has changed
      }
    }
    return newest;
  }

  /** Fails if a model has been fitted since the one that was waited for. */
  void requireNoRefit() {
    Checks.require(!hasNewModel(), "A model was fitted while the pipeline was measured.");
  }

  /** Fails unless so many records have gone to their entities' partitions. */
  static void requireRouted(Cluster cluster, long records) {
    try (TopicEnd routed = new TopicEnd(cluster, HistoryTopics.of(cluster).records())) {
      Checks.require(routed.get() >= records, "The records were not routed by entity.");
    }
  }

  private boolean hasNewModel() {
    ModelCatalog catalog = models.catalog();
    long version = catalog.models().stream().mapToLong(PublishedModel::version).max().orElse(0);
    if (version == versionSeen) {
      return false;
    }
    versionSeen = version;
    newest = new Fitted(models.load(version), catalog.find(version).orElseThrow());
    System.err.printf(
        "model %d: %,d rows of %,d labels in %d s, %s%n",
        version,
        newest.entry.rows(),
        newest.labels(),
        newest.entry.fitTime().toSeconds(),
        newest.model.machines());
    return true;
  }

  @Override
  public void close() {
    producer.close();
    stopTraining();
    scorers.forEach(Instance::close);
  }
}
