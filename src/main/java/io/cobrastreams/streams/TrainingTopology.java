package io.cobrastreams.streams;

import io.cobrastreams.streams.processing.Timestamps;
import io.cobrastreams.streams.processing.Wiring;
import io.cobrastreams.streams.training.Fitter;
import io.cobrastreams.streams.training.Intake;
import io.cobrastreams.streams.training.ModelStore;
import io.cobrastreams.streams.training.Publisher;
import io.cobrastreams.streams.training.SampleStore;
import io.cobrastreams.streams.training.TrainingProcessor;
import io.cobrastreams.training.TrainingSettings;
import java.util.Map;
import java.util.concurrent.Executor;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Training rows in, from any number of partitions; models and dead letters out. */
final class TrainingTopology {
  private static final String FUNNEL = "rows";
  private static final Serde<byte[]> BYTES = Serdes.ByteArray();

  private TrainingTopology() {}

  static Topology build(
      Wiring wiring, TrainingSettings training, Publisher publisher, Executor worker) {
    Topics topics = wiring.topics();
    Fitter fitter = new Fitter(wiring, training, publisher);
    StreamsBuilder builder =
        new StreamsBuilder()
            .addStateStore(store(SampleStore.STORE, Serdes.Bytes()))
            .addStateStore(store(ModelStore.STORE, Serdes.String()));

    KStream<byte[], byte[]> intake =
        builder.stream(
                topics.training(),
                Consumed.with(BYTES, BYTES)
                    .withTimestampExtractor(Timestamps.EXTRACTOR)
                    .withName("training"))
            .process(() -> new Intake(wiring, training.label()), Named.as("intake"));
    intake.to(topics.deadLetters(), Produced.with(BYTES, BYTES).withName(Intake.DEAD_LETTERS));
    intake
        .mapValues(row -> row, Named.as(Intake.RESULTS)) // a name for the intake to forward to
        .repartition(Repartitioned.with(BYTES, BYTES).withName(FUNNEL).withNumberOfPartitions(1))
        .process(
            () -> new TrainingProcessor(wiring, fitter, publisher, worker),
            Named.as("train"),
            SampleStore.STORE,
            ModelStore.STORE);
    return builder.build();
  }

  /** Returns the one-partition topic whose reader is the trainer. */
  static String funnelTopic(String applicationId) {
    return applicationId + "-" + FUNNEL + "-repartition";
  }

  // In memory: a fit needs the whole sample there anyway, and after a crash under exactly-once a
  // store on disk is rebuilt from its changelog too.
  private static <K> StoreBuilder<KeyValueStore<K, byte[]>> store(String name, Serde<K> keys) {
    return Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), keys, BYTES)
        .withLoggingEnabled(Map.of(TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(64 << 20)));
  }
}
