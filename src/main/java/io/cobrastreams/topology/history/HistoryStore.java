package io.cobrastreams.topology.history;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Each entity's newest labels with their rows, indexed and within the limits. */
final class HistoryStore {
  static final String STORE = "history";
  static final String INDEX = "history-index";

  private static final Logger LOG = LoggerFactory.getLogger(HistoryStore.class);

  // A scan must step over the labels that were deleted before it, so an entity is cut in batches.
  private static final int SHARE_TO_SLACK = 32;

  private final KeyValueStore<Bytes, byte[]> labels;
  private final HistoryIndex index;
  private final Ledger ledger;
  private final HistoryLimits limits;
  private boolean warned;

  HistoryStore(
      KeyValueStore<Bytes, byte[]> labels,
      HistoryIndex index,
      Ledger ledger,
      HistoryLimits limits) {
    this.labels = labels;
    this.index = index;
    this.ledger = ledger;
    this.limits = limits;
  }

  /** Adds a label. One that it corrects is overwritten, so readers never see neither. */
  void put(Observation label, HistoryEntry entry, long now) {
    Bytes key = HistoryRecords.key(label);
    unindex(key, labels.get(key));
    labels.put(key, HistoryRecords.write(entry));
    int count = index.add(key, label.entity(), entry, now);
    ledger.labels++;
    ledger.entities += count == 1 ? 1 : 0;
    int share = limits.share(ledger.labels, ledger.entities);
    if (count > share + share / SHARE_TO_SLACK) {
      warnIfFeaturesChange(share);
      removeOldest(label.entity(), count - share);
    }
  }

  boolean has(Observation label) {
    return labels.get(HistoryRecords.key(label)) != null;
  }

  void remove(Bytes key) {
    unindex(key, labels.delete(key));
  }

  /** Returns labels in the order of their keys. The header sorts before them all. */
  List<KeyValue<Bytes, byte[]>> labelsFrom(Bytes key, int limit) {
    return StoreScans.from(limit, labels, key);
  }

  /** Drops idle entities, with about this many labels at most; tells whether there may be more. */
  boolean expire(long now, int limit) {
    long excess = ledger.entities - limits.entities();
    List<String> idle =
        excess > 0
            ? index.idleSince(Long.MAX_VALUE, (int) Math.min(limit, excess))
            : index.idleSince(now - limits.idle().toMillis(), limit);
    int removed = 0;
    for (int at = 0; at < idle.size() && removed < limit; at++) {
      removed += removeOldest(idle.get(at), Integer.MAX_VALUE);
      index.drop(idle.get(at));
    }
    return !idle.isEmpty();
  }

  Optional<HistoryHeader> header() {
    return Optional.ofNullable(labels.get(HistoryRecords.HEADER_KEY))
        .map(HistoryRecords::readHeader);
  }

  void setHeader(@Nullable HistoryHeader header) {
    labels.put(HistoryRecords.HEADER_KEY, header == null ? null : HistoryRecords.write(header));
  }

  private int removeOldest(String entity, int count) {
    var oldest = StoreScans.first(count, labels, HistoryRecords.labelsOf(entity));
    oldest.forEach(label -> remove(label.key));
    return oldest.size();
  }

  private void unindex(Bytes key, byte @Nullable [] value) {
    if (value != null) {
      String entity = HistoryRecords.observation(key, Double.NaN).entity();
      int left = index.remove(key, entity, HistoryRecords.readEntry(value));
      ledger.labels--;
      ledger.entities -= left == 0 ? 1 : 0;
    }
  }

  private void warnIfFeaturesChange(int share) {
    if (share < limits.perEntity() && share < History.LABELS_READ && !warned) {
      warned = true;
      LOG.warn(
          "The history is full at {}, so each entity keeps only its newest {}.",
          Wording.count(limits.labels(), "label"),
          share);
    }
  }
}
