package io.cobrastreams.topology.feedback;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Tells when a record's delay is over. Under a default label no prediction is judged sooner, or the
 * live error would be that of the labels which come early.
 *
 * <p>It is over once the partition's records have moved on by the delay, as in a replay they soon
 * do, or once that much time has passed since the record was read.
 */
final class DueRecords {
  /** The time is the median of so many records', so that a mistyped date does not move it. */
  private static final int RECORDS_FOR_THE_TIME = 15;

  /** In a replay, a label may be read a moment after records that are later by their own time. */
  private static final long GRACE = Duration.ofSeconds(10).toMillis();

  private static final int RECORDS_PER_TICK = 10_000;

  private final KeyValueStore<Bytes, byte[]> store;
  private final JoinTimes times;
  private final long caughtUpAt;
  private final Deque<Long> latest = new ArrayDeque<>();

  /** No entry lies before this. A scan from 0 would wade through all that were deleted. */
  private long earliest;

  /** Takes the time by which the labels that came during an outage will have been read. */
  DueRecords(KeyValueStore<Bytes, byte[]> store, JoinTimes times, long caughtUpAt) {
    this.store = store;
    this.times = times;
    this.caughtUpAt = caughtUpAt;
  }

  /** Notes a record that has just come. */
  void arrived(Bytes key, Event record) {
    latest.add(timeOf(record));
    if (latest.size() > RECORDS_FOR_THE_TIME) {
      latest.remove();
    }
    add(key, record);
  }

  void add(Bytes key, Event record) {
    Bytes entry = OwnEntry.DUE.key(timeOf(record), key);
    byte[] stored = store.get(entry);
    List<Event> records = new ArrayList<>(stored == null ? List.of() : Event.read(stored));
    if (records.size() < PendingJoin.MAX_EVENTS
        && records.stream().noneMatch(other -> other.time() == record.time())) {
      records.add(record.emptied());
      PendingStore.write(store, entry, records);
    }
    earliest = Math.min(earliest, timeOf(record));
  }

  boolean isDue(Event record, long now) {
    long delay = times.delay().toMillis();
    long waited = now - record.arrival();
    return (waited >= delay && now >= caughtUpAt) || (waited >= GRACE && isOutrun(record));
  }

  /** Hands over the keys and records whose delay has ended since the last call. */
  void takeDue(long now, BiConsumer<Bytes, Event> action) {
    Map<Bytes, List<Event>> due = new LinkedHashMap<>();
    long firstLeft = Long.MAX_VALUE;
    try (KeyValueIterator<Bytes, byte[]> entries =
        store.range(OwnEntry.DUE.key(earliest), OwnEntry.DUE.key(Long.MAX_VALUE))) {
      for (int seen = 1; entries.hasNext(); seen++) {
        KeyValue<Bytes, byte[]> entry = entries.next();
        List<Event> records = Event.read(entry.value);
        Event last = records.get(records.size() - 1);
        if (seen < RECORDS_PER_TICK && isDue(last, now)) {
          due.put(entry.key, records);
        } else {
          firstLeft = Math.min(firstLeft, timeOf(last));
          if (seen >= RECORDS_PER_TICK || !isOutrun(last)) {
            break;
          }
        }
      }
    }
    earliest = firstLeft;
    due.forEach(
        (entry, records) -> {
          records.forEach(record -> action.accept(OwnEntry.recordKey(entry), record));
          store.delete(entry);
        });
  }

  private boolean isOutrun(Event record) {
    long present =
        latest.stream().sorted().skip(Math.max(0, latest.size() - 1) / 2).findFirst().orElse(-1L);
    return timeOf(record) + times.delay().toMillis() <= present;
  }

  /** A date that only a fit can read has a hash for its own time, which is as small as an int. */
  private static long timeOf(Event record) {
    return record.ownTime() > Integer.MAX_VALUE ? record.ownTime() : record.time();
  }
}
