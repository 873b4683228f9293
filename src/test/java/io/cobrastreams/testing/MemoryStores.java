package io.cobrastreams.testing;

import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** State stores with no topology around them. */
public final class MemoryStores {
  private MemoryStores() {}

  public static <K> KeyValueStore<K, byte[]> open(Serde<K> keys) {
    return open(new MockProcessorContext<Void, Void>(), "test", keys);
  }

  /** Opens one that a context's processor can look up. */
  public static <K> KeyValueStore<K, byte[]> open(
      MockProcessorContext<?, ?> context, String name, Serde<K> keys) {
    KeyValueStore<K, byte[]> store =
        Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), keys, Serdes.ByteArray())
            .withLoggingDisabled()
            .build();
    store.init(context.getStateStoreContext(), store);
    return store;
  }
}
