package io.cobrastreams.streams;

import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.OwnTopics;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.labels.Adoption;
import io.cobrastreams.topology.labels.LabelChanges;
import io.cobrastreams.topology.labels.LabelProcessor;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.training.ChangeReader;
import io.cobrastreams.topology.training.Intake;
import io.cobrastreams.topology.training.MemoryPublisher;
import io.cobrastreams.topology.training.ModelStore;
import io.cobrastreams.topology.training.SampleStore;
import io.cobrastreams.topology.training.Trainers;
import io.cobrastreams.topology.training.TrainingHost;
import io.cobrastreams.topology.training.TrainingProcessor;
import io.cobrastreams.training.TrainingSettings;
import java.util.Optional;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** Training rows in, from any number of partitions; models and dead letters out. */
public final class TrainingTopology {
  /** The name of the state store that {@link #latestFit} reads. */
  public static final String MODEL_STORE = ModelStore.STORE;

  private static final Serde<byte[]> BYTES = Serdes.ByteArray();

  private TrainingTopology() {}

  /**
   * Builds the topology for a {@code TopologyTestDriver}. Pipe rows in and advance the wall clock
   * by the quiet period: when that call returns, the fit is in the model store.
   *
   * <p>A {@link Pipeline} runs the same topology, but gives it a thread to fit on and the models
   * topic to publish to. Here {@code listener} hears of each promoted model as a swap.
   */
  public static Topology build(
      Topics topics,
      StreamSettings settings,
      TrainingSettings training,
      PipelineListener listener) {
    TrainingHost host = TrainingHost.inline(new MemoryPublisher(listener));
    return build(new Wiring(topics, settings, listener), training, host);
  }

  /** Reads the latest fit from the store named {@link #MODEL_STORE}; empty before the first. */
  public static Optional<StoredFit> latestFit(ReadOnlyKeyValueStore<String, byte[]> store) {
    return ModelStore.read(store)
        .map(
            fit ->
                new StoredFit(
                    CobraModel.fromBytes(fit.model()),
                    fit.record().getPromoted(),
                    fit.record().getVerdict()));
  }

  static Topology build(Wiring wiring, TrainingSettings training, TrainingHost host) {
    Topics topics = wiring.topics();
    StreamsBuilder builder = new StreamsBuilder();

    KStream<byte[], byte[]> intake =
        builder.stream(
                topics.training(),
                Consumed.with(BYTES, BYTES)
                    .withTimestampExtractor(Timestamps.EXTRACTOR)
                    .withName("training"))
            .process(Intake.supplier(wiring, training, host), Named.as("intake"));
    intake.to(topics.deadLetters(), Produced.with(BYTES, BYTES).withName(Intake.DEAD_LETTERS));

    KStream<byte[], byte[]> changes =
        intake.mapValues(
            row -> row, Named.as(Intake.RESULTS)); // a name for the intake to forward to
    Optional<TimeSpec> timeline = training.timeline();
    // With a time column no row takes this road. Only tallies do, and what an older trainer left.
    KStream<byte[], SampleChange> funnel =
        (timeline.isEmpty() ? changes : intake.filter((key, row) -> false, Named.as("no-rows")))
            .repartition(
                Repartitioned.with(BYTES, BYTES)
                    .withName(Trainers.FUNNEL)
                    .withNumberOfPartitions(1))
            .process(ChangeReader::new, Named.as("changes"));
    funnel.process(TrainingProcessor.supplier(wiring, training, host), Named.as("train"));
    timeline.ifPresent(given -> addHistory(changes, funnel, given, wiring, host));
    return builder.build();
  }

  private static void addHistory(
      KStream<byte[], byte[]> changes,
      KStream<byte[], SampleChange> funnel,
      TimeSpec timeline,
      Wiring wiring,
      TrainingHost host) {
    Produced<byte[], byte[]> byEntity = Produced.with(BYTES, BYTES, LabelChanges.PARTITIONER);
    OwnTopics own = new OwnTopics();
    KStream<byte[], byte[]> kept =
        changes
            .repartition(
                Repartitioned.with(BYTES, BYTES)
                    .withName(LabelChanges.TOPIC)
                    .withNumberOfPartitions(host.labels().partitions())
                    .withStreamPartitioner(LabelChanges.PARTITIONER))
            .process(own::stamping, Named.as("stamp"))
            .process(
                LabelProcessor.supplier(
                    new LabelProcessor.Plan(
                        timeline,
                        wiring.settings().sampleSize(),
                        host.labels(),
                        () -> servedTimeline(host))),
                Named.as("remember"));
    kept.to(
        own.repartition(Trainers.FUNNEL),
        Produced.with(BYTES, BYTES).withName(LabelProcessor.TALLIES));
    kept.to(own.repartition(LabelChanges.TOPIC), byEntity.withName(LabelProcessor.MOVED));
    funnel
        .process(
            Adoption.supplier(
                new Adoption.Plan(
                    timeline,
                    wiring.settings().trainingRows() == TrainingRows.APPEND,
                    SampleStore.STORE,
                    ModelStore.STORE,
                    host.releasedHistory())),
            Named.as("adopt"),
            SampleStore.STORE,
            ModelStore.STORE)
        .process(own::stamping, Named.as("stamp-adopted"))
        .to(own.repartition(LabelChanges.TOPIC), byEntity.withName("adopted"));
  }

  private static Optional<TimeSpec> servedTimeline(TrainingHost host) {
    return host.publisher().incumbent().flatMap(served -> served.model().timeline());
  }
}
