package io.cobrastreams.topology.history;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryLedger;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** The history's totals and unfinished work, as schemas/history-ledger.avsc describes them. */
final class Ledger {
  private static final StoredFormat<HistoryLedger> FORMAT = new StoredFormat<>(HistoryLedger::new);
  private static final Bytes KEY = Bytes.wrap(new byte[] {'z'});

  private final KeyValueStore<Bytes, byte[]> store;
  private final List<Long> clears = new ArrayList<>();
  long labels;
  long entities;
  long sequence;
  long syncedAt = Long.MIN_VALUE;

  Ledger(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
    byte[] value = store.get(KEY);
    if (value != null) {
      HistoryLedger stored = FORMAT.read(value, "The index of the history");
      labels = stored.getLabels();
      entities = stored.getEntities();
      sequence = stored.getSequence();
      syncedAt = stored.getSyncedAt();
      clears.addAll(stored.getClears());
    }
  }

  /** Notes a clear. It spares the rows that come after it, however long it takes. */
  void begin(Clear clear) {
    clears.addAll(List.of(clear.from(), clear.until(), sequence));
  }

  boolean isClearing() {
    return !clears.isEmpty();
  }

  boolean isCleared(HistoryEntry entry) {
    for (int at = 0; at < clears.size(); at += 3) {
      if (entry.getTimestamp() >= clears.get(at)
          && entry.getTimestamp() <= clears.get(at + 1)
          && entry.getSequence() <= clears.get(at + 2)) {
        return true;
      }
    }
    return false;
  }

  void endClears() {
    clears.clear();
  }

  void save() {
    store.put(KEY, FORMAT.write(new HistoryLedger(labels, entities, sequence, syncedAt, clears)));
  }
}
