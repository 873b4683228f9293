package io.cobrastreams.streams.training;

import io.cobrastreams.feature.Row;
import io.cobrastreams.streams.catalog.Chunks;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The newest training rows, bounded in number and in bytes. */
public final class SampleStore {
  public static final String STORE = "sample";

  private static final Logger LOG = LoggerFactory.getLogger(SampleStore.class);

  private final KeyValueStore<Bytes, byte[]> store;
  private final int maxRows;
  private final long maxBytes;
  private final MessageDigest digest = Chunks.sha256();

  // The store could name its oldest key, but copies all keys for every iterator.
  private final Queue<Bytes> oldestFirst = new PriorityQueue<>();
  private long bytes;
  private long fingerprint;
  private boolean warned;

  /** A row as it is stored, and when it was written. */
  public record Entry(long timestamp, byte[] row) {
    static List<Row> rows(List<Entry> entries) {
      Row.Builder builder = Row.builder();
      return entries.stream().map(entry -> SampleRows.read(entry.row(), builder)).toList();
    }
  }

  public SampleStore(KeyValueStore<Bytes, byte[]> store, int maxRows, long maxBytes) {
    this.store = store;
    this.maxRows = maxRows;
    this.maxBytes = maxBytes;
    try (KeyValueIterator<Bytes, byte[]> restored = store.all()) {
      restored.forEachRemaining(row -> count(row.key, row.value));
    }
  }

  public void add(Bytes key, byte[] row) {
    if (store.putIfAbsent(key, row) == null) {
      count(key, row);
      trim();
    }
  }

  /** Drops the oldest rows until the bounds hold; they may be lower than in the last run. */
  void trim() {
    while (size() > maxRows || bytes > maxBytes) {
      if (size() <= maxRows && !warned) {
        warned = true;
        LOG.warn(
            "The training sample is cut to its newest {} rows, to fit the heap. Give Java more memory, or lower --sample-size.",
            size() - 1);
      }
      Bytes key = oldestFirst.remove();
      byte[] row = store.delete(key);
      bytes -= row.length;
      fingerprint -= hash(key, row);
    }
  }

  int size() {
    return oldestFirst.size();
  }

  /** Returns a hash of the rows that does not depend on the order in which they came. */
  public long fingerprint() {
    return fingerprint;
  }

  /** Returns the rows, oldest first, for another thread to read. Their bytes are not copied. */
  public List<Entry> snapshot() {
    List<Entry> entries = new ArrayList<>(size());
    try (KeyValueIterator<Bytes, byte[]> rows = store.all()) {
      rows.forEachRemaining(
          row -> entries.add(new Entry(SampleRows.timestamp(row.key.get()), row.value)));
    }
    return entries;
  }

  private void count(Bytes key, byte[] row) {
    oldestFirst.add(key);
    bytes += row.length;
    fingerprint += hash(key, row);
  }

  private long hash(Bytes key, byte[] row) {
    digest.update(key.get());
    return ByteBuffer.wrap(digest.digest(row)).getLong();
  }
}
