package io.cobrastreams.bench;

import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import java.nio.file.Path;
import java.util.Objects;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * The speed limit of scoring with history: it repartitions the features topic, updates one RocksDB
 * value a record, and copies the record on. It does not read the rows.
 */
final class RoutedCount {
  static final String TITLE = "A repartition, and one RocksDB update a record";
  private static final String STORE = "counts";

  private RoutedCount() {}

  /** Takes the servers, the pipeline's name and a folder for state. */
  public static void main(String[] args) {
    StreamSettings settings = StreamSettings.builder().stateDir(Path.of(args[2])).build();
    Cluster cluster = new Cluster(args[0], args[1]);
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.add("count", wiring -> topology(cluster.topics(), settings.partitions()));
      pipeline.start();
      pipeline.termination().join();
    }
  }

  private static Topology topology(Topics topics, int partitions) {
    Serde<byte[]> bytes = Serdes.ByteArray();
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(STORE), Serdes.Integer(), Serdes.Long()));
    builder.stream(topics.features(), Consumed.with(bytes, bytes))
        .repartition(
            Repartitioned.with(bytes, bytes).withName("by-key").withNumberOfPartitions(partitions))
        .process(Count::new, STORE)
        .to(topics.predictions(), Produced.with(bytes, bytes));
    return builder.build();
  }

  private static final class Count extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    @Override
    public void process(Record<byte[], byte[]> record) {
      KeyValueStore<Integer, Long> counts = context().getStateStore(STORE);
      int entity = record.key()[record.key().length - 1]; // one of 256
      counts.put(entity, Objects.requireNonNullElse(counts.get(entity), 0L) + 1);
      context().forward(record);
    }
  }
}
