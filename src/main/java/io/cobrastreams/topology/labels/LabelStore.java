package io.cobrastreams.topology.labels;

import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.history.SeriesNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * One partition's labelled rows. A second store, which scorers need not read, finds them by their
 * records' keys. A row that is keyed by its entity needs no entry there.
 *
 * <pre>
 * k, record key, label's key   nothing
 * d, record key                whether only upserts were deleted, until all old rows are adopted
 * </pre>
 */
public final class LabelStore {
  public static final String STORE = "labels";
  static final String INDEX = "labels-index";

  private static final byte[] NOTHING = {};
  private static final Bytes ALL_DELETES = Bytes.wrap(new byte[] {'d'});

  final HistoryTotals totals;
  private final KeyValueStore<Bytes, byte[]> labels;
  private final KeyValueStore<Bytes, byte[]> index;

  private final Watcher watcher;

  /** Hears of each change to a row. */
  interface Watcher {
    void changed(Bytes key, @Nullable LabelEntry was, @Nullable LabelEntry is);
  }

  LabelStore(
      KeyValueStore<Bytes, byte[]> labels,
      KeyValueStore<Bytes, byte[]> index,
      long now,
      Watcher watcher) {
    this.watcher = watcher;
    this.labels = labels;
    this.index = index;
    totals = new HistoryTotals(index, now);
  }

  /**
   * Adds a row. One that it corrects is overwritten, so readers never see neither.
   *
   * @return whether it took the place of another record's row
   */
  boolean put(Bytes key, LabelEntry entry, long now) {
    LabelEntry old = get(key);
    if (old != null && old.sequence() > totals.sequence) {
      old = null; // Under at-least-once a kill came after this row, but before its count and index.
    }
    boolean live = old != null && !totals.isCleared(old);
    // A model that saw the old one saw this one.
    boolean same = old != null && live && Arrays.equals(old.cells(), entry.cells());
    write(key, old, entry.takenAs(++totals.sequence, old != null && same ? old.admitted() : now));
    totals.changes += same ? 0 : counts(key);
    return old != null && live && !(same && old.timestamp() == entry.timestamp());
  }

  /** Tells whether a row is there, and has been counted and not cleared. */
  boolean holds(Bytes key) {
    LabelEntry entry = get(key);
    return entry != null && entry.sequence() <= totals.sequence && !totals.isCleared(entry);
  }

  /** Sets or removes an echo, which is neither counted nor indexed. */
  void echo(Bytes key, @Nullable LabelEntry entry) {
    labels.put(key, entry == null ? null : entry.write());
  }

  /** Adds an older row, unless it has been corrected or deleted since. */
  void adopt(Bytes key, LabelEntry entry, long now) {
    byte[] deleted =
        totals.adopted || entry.key() == null ? null : index.get(deleteOf(entry.key()));
    if (get(key) == null && (deleted == null || (deleted[0] == 1 && !entry.upsert()))) {
      write(key, null, entry.takenAs(0, entry.admitted() == 0 ? now : entry.admitted()));
      totals.changes += counts(key);
    }
  }

  void endAdoption() {
    StoreScans.first(Integer.MAX_VALUE, index, ALL_DELETES)
        .forEach(mark -> index.put(mark.key, null));
    totals.adopted = true;
  }

  void remove(Bytes key) {
    LabelEntry old = get(key);
    if (old != null) {
      write(key, old, null);
      totals.changes += counts(key);
    }
  }

  /** Removes the rows of a record key, and tells whether there were any. */
  boolean removeKey(String recordKey, boolean upsertsOnly) {
    if (!totals.adopted && (!upsertsOnly || index.get(deleteOf(recordKey)) == null)) {
      index.put(deleteOf(recordKey), new byte[] {(byte) (upsertsOnly ? 1 : 0)});
    }
    byte[] prefix = LabelKeys.named('k', recordKey, 0).array();
    List<Bytes> keys = new ArrayList<>(keysOf(recordKey));
    for (var found : StoreScans.first(Integer.MAX_VALUE, index, Bytes.wrap(prefix))) {
      keys.add(
          Bytes.wrap(Arrays.copyOfRange(found.key.get(), prefix.length, found.key.get().length)));
    }
    long before = totals.changes;
    for (Bytes key : keys) {
      LabelEntry entry = get(key);
      if (entry != null && recordKey.equals(entry.key()) && (entry.upsert() || !upsertsOnly)) {
        remove(key);
      }
    }
    return totals.changes > before;
  }

  /** Returns the keys of an entity's labels. */
  List<Bytes> keysOf(String entity) {
    return StoreScans.first(Integer.MAX_VALUE, labels, LabelKeys.labelsOf(entity)).stream()
        .map(found -> found.key)
        .toList();
  }

  /** Returns the last labels up to a key, the last first. */
  List<KeyValue<Bytes, byte[]>> labelsUpTo(Bytes key, int limit) {
    return StoreScans.last(limit, labels, LabelKeys.BEFORE_ALL_LABELS, key);
  }

  Optional<HistoryHeader> header() {
    return Optional.ofNullable(labels.get(LabelKeys.HEADER)).map(LabelHeaders::read);
  }

  void setHeader(@Nullable HistoryHeader header) {
    labels.put(LabelKeys.HEADER, header == null ? null : LabelHeaders.write(header));
  }

  @Nullable LabelEntry get(Bytes key) {
    byte[] value = labels.get(key);
    return value == null ? null : LabelEntry.read(value);
  }

  private void write(Bytes key, @Nullable LabelEntry old, @Nullable LabelEntry entry) {
    labels.put(key, entry == null ? null : entry.write());
    totals.labels += (entry == null ? 0 : counts(key)) - (old == null ? 0 : counts(key));
    watcher.changed(key, old, entry);
    String was = old == null ? null : old.key();
    String is = entry == null ? null : entry.key();
    if (!Objects.equals(was, is)) {
      index(was, key, null);
    }
    index(is, key, NOTHING);
  }

  /** A row with no label is no reason for a fit. */
  private static int counts(Bytes key) {
    return SeriesNames.isEntity(LabelKeys.nameIn(key.get())) ? 1 : 0;
  }

  private void index(@Nullable String recordKey, Bytes key, byte @Nullable [] value) {
    if (recordKey != null && !recordKey.equals(LabelKeys.observation(key, 0).entity())) {
      index.put(
          Bytes.wrap(LabelKeys.named('k', recordKey, key.get().length).put(key.get()).array()),
          value);
    }
  }

  private static Bytes deleteOf(String recordKey) {
    return Bytes.wrap(LabelKeys.named('d', recordKey, 0).array());
  }
}
