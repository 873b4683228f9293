package io.cobrastreams.topology.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.topology.rows.TrainingRow;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Finds labels as changes name them, and entities by how long they have been idle. It is a store of
 * its own, so that scorers need not read it.
 *
 * <pre>
 * k, record key, label's key   whether the row was an upsert
 * i, row id                    label's key
 * e, entity                    its number of labels, and the hour in which the last one came
 * a, that hour, entity         nothing
 * </pre>
 */
final class HistoryIndex {
  private static final long HOUR = Duration.ofHours(1).toMillis();
  private static final byte[] NOTHING = {};
  private static final Bytes BY_ARRIVAL = Bytes.wrap(new byte[] {'a'});

  private final KeyValueStore<Bytes, byte[]> store;

  HistoryIndex(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
  }

  /** Indexes a label that came at this time, and returns how many its entity now has. */
  int add(Bytes label, String entity, HistoryEntry entry, long now) {
    if (entry.getKey() != null) {
      store.put(byKey(entry.getKey(), label), new byte[] {(byte) (entry.getUpsert() ? 1 : 0)});
    }
    if (entry.getId() != TrainingRow.NO_ID) {
      store.put(byId(entry.getId()), label.get());
    }
    EntityCount before = count(entity);
    EntityCount after = new EntityCount(before.labels + 1, now / HOUR);
    update(entity, before, after);
    return after.labels;
  }

  /** Forgets a label, and returns how many its entity has left. */
  int remove(Bytes label, String entity, HistoryEntry entry) {
    if (entry.getKey() != null) {
      store.put(byKey(entry.getKey(), label), null);
    }
    if (entry.getId() != TrainingRow.NO_ID) {
      store.put(byId(entry.getId()), null);
    }
    EntityCount before = count(entity);
    EntityCount after = new EntityCount(Math.max(0, before.labels - 1), before.hour);
    update(entity, before, after);
    return after.labels;
  }

  /** Forgets an entity that has no labels, whatever its count says. */
  void drop(String entity) {
    update(entity, count(entity), EntityCount.NONE);
  }

  List<Bytes> withKey(String key, boolean upsertsOnly) {
    Bytes prefix = Bytes.wrap(HistoryRecords.named('k', key, 0).array());
    return StoreScans.first(Integer.MAX_VALUE, store, prefix).stream()
        .filter(found -> !upsertsOnly || found.value[0] == 1)
        .map(found -> Bytes.wrap(rest(found.key, prefix.get().length)))
        .toList();
  }

  Optional<Bytes> withId(long id) {
    return Optional.ofNullable(id == TrainingRow.NO_ID ? null : store.get(byId(id)))
        .map(Bytes::wrap);
  }

  /** Returns entities whose last label came before the hour of a time, the longest idle first. */
  List<String> idleSince(long time, int limit) {
    return StoreScans.first(limit, store, BY_ARRIVAL).stream()
        .takeWhile(found -> ByteBuffer.wrap(found.key.get()).getLong(1) < time / HOUR)
        .map(found -> new String(rest(found.key, 1 + Long.BYTES), UTF_8))
        .toList();
  }

  private record EntityCount(int labels, long hour) {
    static final EntityCount NONE = new EntityCount(0, -1);
  }

  private EntityCount count(String entity) {
    byte[] value = store.get(byEntity(entity));
    if (value == null) {
      return EntityCount.NONE;
    }
    ByteBuffer in = ByteBuffer.wrap(value);
    return new EntityCount(in.getInt(), in.getLong());
  }

  private void update(String entity, EntityCount before, EntityCount after) {
    boolean stays = after.labels > 0;
    if (before.labels > 0 && (!stays || before.hour != after.hour)) {
      store.put(byArrival(before.hour, entity), null);
    }
    if (stays && before.hour != after.hour) {
      store.put(byArrival(after.hour, entity), NOTHING);
    }
    ByteBuffer value = ByteBuffer.allocate(Integer.BYTES + Long.BYTES);
    store.put(
        byEntity(entity), stays ? value.putInt(after.labels).putLong(after.hour).array() : null);
  }

  private static Bytes byKey(String key, Bytes label) {
    return Bytes.wrap(HistoryRecords.named('k', key, label.get().length).put(label.get()).array());
  }

  private static Bytes byId(long id) {
    return Bytes.wrap(ByteBuffer.allocate(1 + Long.BYTES).put((byte) 'i').putLong(id).array());
  }

  private static Bytes byEntity(String entity) {
    return Bytes.wrap(HistoryRecords.named('e', entity, 0).array());
  }

  private static Bytes byArrival(long hour, String entity) {
    byte[] name = entity.getBytes(UTF_8);
    ByteBuffer key = ByteBuffer.allocate(1 + Long.BYTES + name.length);
    return Bytes.wrap(key.put(BY_ARRIVAL.get()).putLong(hour).put(name).array());
  }

  private static byte[] rest(Bytes key, int from) {
    return Arrays.copyOfRange(key.get(), from, key.get().length);
  }
}
