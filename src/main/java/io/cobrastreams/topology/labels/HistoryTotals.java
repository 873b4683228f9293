package io.cobrastreams.topology.labels;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * A partition's counts and unfinished work. Stored in the index under the key z: the format number,
 * whether it has adopted all older rows (1 byte), then longs, big-endian: when it began, the four
 * counts, the sequence and time of the last sweep, and for each clear its timestamps and its last
 * sequence.
 */
final class HistoryTotals {
  private static final byte FORMAT = 3;
  private static final Bytes KEY = Bytes.wrap(new byte[] {'z'});

  private final KeyValueStore<Bytes, byte[]> store;
  private final List<PendingClear> clears = new ArrayList<>();

  boolean adopted;
  long since;
  long labels;
  long sequence;
  long changes;
  long forgets;
  long sweptSequence;
  long sweptAt;

  private record PendingClear(long from, long until, long sequence) {}

  HistoryTotals(KeyValueStore<Bytes, byte[]> store, long now) {
    this.store = store;
    since = now;
    byte[] value = store.get(KEY);
    if (value == null) {
      return;
    }
    ByteBuffer in = ByteBuffer.wrap(value);
    if (in.get() != FORMAT) {
      throw new CobraException(
          "The index of the history has a newer format. Upgrade cobra-streams.");
    }
    adopted = in.get() == 1;
    since = in.getLong();
    labels = in.getLong();
    sequence = in.getLong();
    changes = in.getLong();
    forgets = in.getLong();
    sweptSequence = in.getLong();
    sweptAt = in.getLong();
    while (in.hasRemaining()) {
      clears.add(new PendingClear(in.getLong(), in.getLong(), in.getLong()));
    }
  }

  /** Notes a clear. It spares the rows that come after it, however long it takes. */
  void begin(Clear clear) {
    clears.add(new PendingClear(clear.from(), clear.until(), sequence));
  }

  boolean isClearing() {
    return !clears.isEmpty();
  }

  boolean isCleared(LabelEntry entry) {
    return isClearing()
        && clears.stream()
            .anyMatch(
                clear ->
                    entry.timestamp() >= clear.from
                        && entry.timestamp() <= clear.until
                        && entry.sequence() <= clear.sequence);
  }

  void endSweep(long now) {
    clears.clear();
    sweptSequence = sequence;
    sweptAt = now;
  }

  void save() {
    ByteBuffer out = ByteBuffer.allocate(2 + Long.BYTES * (7 + 3 * clears.size()));
    out.put(FORMAT).put((byte) (adopted ? 1 : 0));
    out.putLong(since).putLong(labels).putLong(sequence).putLong(changes).putLong(forgets);
    out.putLong(sweptSequence).putLong(sweptAt);
    clears.forEach(clear -> out.putLong(clear.from).putLong(clear.until).putLong(clear.sequence));
    store.put(KEY, out.array());
  }
}
