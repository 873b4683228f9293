package io.cobrastreams.topology;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** Makes the supplier of a processor that brings its own stores. */
public final class StoreOwner {
  /** Scorers that have been away for less than this miss no delete. */
  public static final Duration DELETES_KEPT = Duration.ofDays(7);

  private StoreOwner() {}

  public static <K, V, A, B> ProcessorSupplier<K, V, A, B> of(
      Supplier<Processor<K, V, A, B>> processors, StoreBuilder<?>... stores) {
    Set<StoreBuilder<?>> owned = Set.of(stores);
    return new ProcessorSupplier<>() {
      @Override
      public Processor<K, V, A, B> get() {
        return processors.get();
      }

      @Override
      public Set<StoreBuilder<?>> stores() {
        return owned;
      }
    };
  }

  /** Plans a store of the history, in RocksDB and with a changelog. */
  public static StoreBuilder<KeyValueStore<Bytes, byte[]>> onDisk(String name) {
    return Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray())
        .withLoggingEnabled(
            Map.of(
                TopicConfig.SEGMENT_BYTES_CONFIG,
                Integer.toString(64 << 20),
                TopicConfig.DELETE_RETENTION_MS_CONFIG,
                Long.toString(DELETES_KEPT.toMillis()),
                // A row may have 1 MiB, and its entity stands in the key again.
                TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                Integer.toString(4 << 20)));
  }
}
