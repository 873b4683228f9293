package io.cobrastreams.topology.training;

import io.cobrastreams.topology.Digests;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.TrainingRow;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The newest training rows, bounded in number and in bytes, and older ones of rare classes. */
public final class SampleStore {
  public static final String STORE = "sample";

  private static final Logger LOG = LoggerFactory.getLogger(SampleStore.class);

  private final KeyValueStore<Bytes, byte[]> store;
  private final int maxRows;
  private final long maxBytes;
  private final RareClasses rare;
  private final MessageDigest digest = Digests.sha256();
  // The store could name its oldest key, but copies all keys for every iterator.
  private final NavigableSet<Bytes> oldestFirst = new TreeSet<>();
  private final Map<String, Set<Bytes>> byKey = new HashMap<>();
  private final Map<Long, Bytes> byId = new HashMap<>();
  // During a rolling upgrade, a trainer that knows only format 1 stores changes as if they were
  // rows.
  private final Map<Bytes, SampleChange> unapplied = new LinkedHashMap<>();
  private long bytes;
  private long fingerprint;
  private long nextAdmission;
  private boolean warned;
  private long evictions;

  /**
   * Rows up to this one have all been spared, so the search for the next to evict starts after it.
   */
  private @Nullable Bytes sparedUpTo;

  SampleStore(KeyValueStore<Bytes, byte[]> store, int maxRows, long maxBytes) {
    this(store, maxRows, maxBytes, RareClasses.none());
  }

  SampleStore(KeyValueStore<Bytes, byte[]> store, int maxRows, long maxBytes, RareClasses rare) {
    this.rare = rare;
    this.store = store;
    this.maxRows = maxRows;
    this.maxBytes = maxBytes;
    try (KeyValueIterator<Bytes, byte[]> restored = store.all()) {
      restored.forEachRemaining(entry -> restore(entry.key, entry.value));
    }
    nextAdmission++;
  }

  /** Makes a change at this time by the wall clock. */
  void apply(SampleChange change, long now) {
    tidy(now);
    change(change, now);
    trim();
  }

  /** Does what the last run left undone, and enforces bounds that may be lower than they were. */
  void tidy(long now) {
    unapplied.keySet().forEach(store::delete);
    unapplied.values().forEach(change -> change(change, now));
    unapplied.clear();
    trim();
  }

  int size() {
    return oldestFirst.size();
  }

  /** Returns a hash of the rows that does not depend on the order in which they came. */
  long fingerprint() {
    return fingerprint;
  }

  /**
   * Returns the rows, oldest first, for another thread to decode: nothing is copied here. Every row
   * that comes later is admitted later than all of these.
   */
  Supplier<List<TrainingRow>> snapshot() {
    List<KeyValue<Bytes, byte[]>> entries = new ArrayList<>(size());
    try (KeyValueIterator<Bytes, byte[]> all = store.all()) {
      all.forEachRemaining(entries::add);
    }
    nextAdmission++;
    return () -> entries.stream().map(entry -> decode(entry.key, entry.value)).toList();
  }

  private void restore(Bytes position, byte[] value) {
    SampleChange change = SampleRecords.read(position.get(), value);
    if (change instanceof Put put && put.row().admitted() != TrainingRow.NOT_ADMITTED) {
      index(position, put.row());
    } else {
      unapplied.put(position, change);
    }
  }

  private void change(SampleChange change, long now) {
    if (change instanceof Put put) {
      put(put.row(), now);
    } else if (change instanceof Retract retract) {
      withId(retract.row().id()).forEach(this::remove);
    } else if (change instanceof Delete delete) {
      withKey(delete.key()).stream()
          .filter(position -> !delete.upsertsOnly() || get(position).upsert())
          .forEach(this::remove);
    } else if (change instanceof Forget forget) {
      withKey(forget.key()).forEach(this::remove);
    } else if (change instanceof Clear clear) {
      between(clear.from(), clear.until()).forEach(this::remove);
    }
  }

  private void put(TrainingRow row, long now) {
    Bytes position = Bytes.wrap(row.position().toKey());
    Set<Bytes> replaced = new HashSet<>(withId(row.id()));
    if (row.upsert()) {
      replaced.addAll(withKey(row.key()));
    }
    if (oldestFirst.contains(position)) {
      replaced.add(position);
    }
    long admitted = Math.max(now, nextAdmission);
    for (Bytes earlier : replaced) {
      TrainingRow old = remove(earlier);
      if (Arrays.equals(old.cells(), row.cells())) {
        admitted = Math.min(admitted, old.admitted()); // A model that saw the old one saw this one.
      }
    }
    keep(position, row.admittedAt(admitted, evictions));
  }

  private void keep(Bytes position, TrainingRow row) {
    store.put(position, SampleRecords.write(new Put(row)));
    index(position, row);
  }

  private void trim() {
    while (size() > maxRows || bytes > maxBytes) {
      if (size() <= maxRows && !warned) {
        warned = true;
        LOG.warn(
            "The training sample is cut to its newest {} rows, to fit the heap. Give Java more memory, or lower --sample-size.",
            size() - 1);
      }
      rare.surplus(size(), evictions).ifPresentOrElse(this::remove, this::evictOrSpareTheOldest);
    }
  }

  private void evictOrSpareTheOldest() {
    Bytes oldest = sparedUpTo == null ? oldestFirst.first() : oldestFirst.higher(sparedUpTo);
    if (oldest == null) {
      remove(oldestFirst.first());
      return;
    }
    TrainingRow row = get(oldest);
    if (row.spared() && rare.keeps(row)) {
      sparedUpTo = oldest;
    } else if (rare.isRare(row, size())) {
      keep(oldest, remove(oldest).sparedAt(evictions));
    } else {
      remove(oldest);
      evictions++;
    }
  }

  private List<Bytes> withId(long id) {
    return Stream.ofNullable(byId.get(id)).toList();
  }

  private List<Bytes> withKey(@Nullable String key) {
    return List.copyOf(byKey.getOrDefault(key, Set.of()));
  }

  private List<Bytes> between(long from, long until) {
    return oldestFirst.tailSet(Bytes.wrap(new RecordPosition(from, 0, 0).toKey())).stream()
        .takeWhile(position -> RecordPosition.of(position.get()).timestamp() <= until)
        .toList();
  }

  private void index(Bytes position, TrainingRow row) {
    oldestFirst.add(position);
    rare.add(position, row);
    evictions = Math.max(evictions, row.evictions());
    if (sparedUpTo != null && position.compareTo(sparedUpTo) <= 0) {
      sparedUpTo = null;
    }

    if (row.key() != null) {
      byKey.computeIfAbsent(row.key(), key -> new TreeSet<>()).add(position);
    }
    if (row.id() != TrainingRow.NO_ID) {
      byId.put(row.id(), position);
    }
    bytes += weight(row);
    fingerprint += hash(position, row);
    nextAdmission = Math.max(nextAdmission, row.admitted());
  }

  private TrainingRow remove(Bytes position) {
    TrainingRow row = decode(position, store.delete(position));
    oldestFirst.remove(position);
    rare.remove(position, row);
    Set<Bytes> ofKey = byKey.get(row.key());
    if (ofKey != null && ofKey.remove(position) && ofKey.isEmpty()) {
      byKey.remove(row.key());
    }
    byId.remove(row.id());
    bytes -= weight(row);
    fingerprint -= hash(position, row);
    return row;
  }

  private TrainingRow get(Bytes position) {
    return decode(position, store.get(position));
  }

  private static TrainingRow decode(Bytes position, byte[] value) {
    return ((Put) SampleRecords.read(position.get(), value)).row();
  }

  /** A key is held twice: in the store, and in the index. */
  private static long weight(TrainingRow row) {
    return row.cells().length + (row.key() == null ? 0 : 2L * row.key().length());
  }

  private long hash(Bytes position, TrainingRow row) {
    digest.update(position.get());
    return ByteBuffer.wrap(digest.digest(row.cells())).getLong();
  }
}
