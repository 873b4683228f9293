package io.cobrastreams.topology.forecast;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Horizon;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.topology.rows.SampleRows;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One partition's entities and their rows of future columns.
 *
 * <pre>
 * e, entity         a {@link ForecastEntry}
 * f, entity, time   a row, as {@link SampleRows} writes it
 * </pre>
 */
final class ForecastStore {
  static final String STORE = "entities";
  static final char FUTURE = 'f';

  /** Of one entity. Twice the longest horizon, so that rows may come well ahead of their turn. */
  static final int MOST_FUTURE_ROWS = 2 * Horizon.LIMIT;

  private static final Bytes BEFORE_ENTRIES = Bytes.wrap(new byte[] {'e'});
  private static final Bytes AFTER_ENTRIES = Bytes.wrap(new byte[] {FUTURE});

  private final KeyValueStore<Bytes, byte[]> store;

  ForecastStore(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
  }

  static Bytes futureKey(String entity, long time) {
    return Bytes.wrap(
        LabelKeys.named(FUTURE, entity, Long.BYTES).putLong(time ^ Long.MIN_VALUE).array());
  }

  static long timeIn(Bytes futureKey) {
    return ByteBuffer.wrap(futureKey.get()).getLong(futureKey.get().length - Long.BYTES)
        ^ Long.MIN_VALUE;
  }

  ForecastEntry entry(String entity) {
    byte[] value = store.get(entryKey(entity));
    return value == null ? ForecastEntry.NONE : ForecastEntry.read(value);
  }

  void put(String entity, ForecastEntry entry) {
    store.put(entryKey(entity), entry.write());
  }

  /** Removes an entity's entry and rows. */
  void forget(String entity) {
    dropFuture(entity, Long.MAX_VALUE, Integer.MAX_VALUE);
    store.delete(entryKey(entity));
  }

  /** Returns the next entries in the store's order: from the first, or after an entity. */
  Map<String, ForecastEntry> entriesAfter(@Nullable String entity, int most) {
    Bytes from =
        entity == null ? BEFORE_ENTRIES : Bytes.wrap(LabelKeys.named('e', entity, 1).array());
    Map<String, ForecastEntry> entries = new LinkedHashMap<>();
    read(from, AFTER_ENTRIES, most)
        .forEach(
            each -> entries.put(LabelKeys.nameIn(each.key.get()), ForecastEntry.read(each.value)));
    return entries;
  }

  /** Stores a row in place of any of its time, and tells whether there was none. */
  boolean putFuture(Bytes key, byte[] row) {
    boolean isNew = store.get(key) == null;
    store.put(key, row);
    return isNew;
  }

  /** Removes at most so many of the oldest rows up to a time, and returns their number. */
  int dropFuture(String entity, long upTo, int most) {
    List<KeyValue<Bytes, byte[]>> rows =
        read(futureKey(entity, Long.MIN_VALUE), futureKey(entity, upTo), most);
    rows.forEach(row -> store.put(row.key, null));
    return rows.size();
  }

  NavigableMap<Long, Row> future(String entity) {
    NavigableMap<Long, Row> rows = new TreeMap<>();
    read(futureKey(entity, Long.MIN_VALUE), futureKey(entity, Long.MAX_VALUE), Integer.MAX_VALUE)
        .forEach(row -> rows.put(timeIn(row.key), SampleRows.read(row.value, Row.builder())));
    return rows;
  }

  private List<KeyValue<Bytes, byte[]>> read(Bytes from, Bytes to, int most) {
    List<KeyValue<Bytes, byte[]>> found = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> range = store.range(from, to)) {
      while (found.size() < most && range.hasNext()) {
        found.add(range.next());
      }
    }
    return found;
  }

  private static Bytes entryKey(String entity) {
    return Bytes.wrap(LabelKeys.named('e', entity, 0).array());
  }
}
