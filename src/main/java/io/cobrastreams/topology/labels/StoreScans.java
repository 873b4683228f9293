package io.cobrastreams.topology.labels;

import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.serialization.BytesSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** Reads part of a store into a list, so that the caller may change the store as it goes. */
final class StoreScans {
  private StoreScans() {}

  /** Returns the first entries whose keys have a prefix. */
  static List<KeyValue<Bytes, byte[]>> first(
      int limit, KeyValueStore<Bytes, byte[]> store, Bytes prefix) {
    return take(limit, store.prefixScan(prefix, new BytesSerializer()));
  }

  /** Returns the first entries from a key on. */
  static List<KeyValue<Bytes, byte[]>> from(
      int limit, KeyValueStore<Bytes, byte[]> store, Bytes key) {
    return take(limit, store.range(key, null));
  }

  /** Returns the last entries from one key to another, the last first. */
  static List<KeyValue<Bytes, byte[]>> last(
      int limit, KeyValueStore<Bytes, byte[]> store, Bytes from, Bytes to) {
    return take(limit, store.reverseRange(from, to));
  }

  private static List<KeyValue<Bytes, byte[]>> take(
      int limit, KeyValueIterator<Bytes, byte[]> entries) {
    try (entries) {
      List<KeyValue<Bytes, byte[]>> taken = new ArrayList<>();
      while (taken.size() < limit && entries.hasNext()) {
        taken.add(entries.next());
      }
      return taken;
    }
  }
}
