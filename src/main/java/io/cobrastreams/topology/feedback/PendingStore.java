package io.cobrastreams.topology.feedback;

import static io.cobrastreams.topology.feedback.OwnEntry.INDEX;
import static io.cobrastreams.topology.feedback.OwnEntry.SHELF;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Where one key's events wait.
 *
 * <p>The newest lie together under the key itself. That entry is written anew for each event, so it
 * must stay small, while an entity may have days of records waiting. If rows have a time column,
 * older events therefore move to a <em>shelf</em> for their timestamp, where a late prediction
 * finds them. An <em>index entry</em> for each own time leads a label there: it holds the record
 * without its cells, or else the labels that came ahead of it.
 */
final class PendingStore {
  /** Only a batch that was sent in one millisecond fills a shelf. */
  private static final int MOST_ON_A_SHELF = 4096;

  private final KeyValueStore<Bytes, byte[]> store;
  private final Bytes key;
  private final JoinTimes times;
  private final Function<List<Event>, PendingJoin> joins;
  private final PendingJoin newest;

  PendingStore(
      KeyValueStore<Bytes, byte[]> store,
      Bytes key,
      JoinTimes times,
      Function<List<Event>, PendingJoin> joins) {
    this.store = store;
    this.key = key;
    this.times = times;
    this.joins = joins;
    newest = joins.apply(read(key));
  }

  static void write(KeyValueStore<Bytes, byte[]> store, Bytes entry, List<Event> events) {
    store.put(entry, events.isEmpty() ? null : Event.write(events));
  }

  void add(Event event) {
    if (times.areKnown()) {
      route(event);
      while (newest.exceeds(PendingJoin.MAX_EVENTS)) {
        shelve(newest.takeOldest());
      }
    } else {
      newest.add(event);
      newest.trim(PendingJoin.MAX_EVENTS);
    }
    write(store, key, newest.events());
  }

  /** Judges the predictions whose time has come, around the record of a timestamp. */
  void judge(long timestamp) {
    Bytes shelf = entry(SHELF, timestamp);
    List<Event> shelved = read(shelf);
    PendingJoin join = shelved.isEmpty() ? newest : joins.apply(shelved);
    join.judge();
    write(store, shelved.isEmpty() ? key : shelf, join.events());
  }

  private void route(Event event) {
    if (event.kind() == EventKind.LABEL) {
      routeLabel(event);
      return;
    }
    List<Event> shelved = read(entry(SHELF, event.time()));
    List<Event> arrivals = new ArrayList<>(List.of(event));
    if (event.isDated()) {
      arrivals.addAll(takeEarlyLabels(event));
    }
    if (shelved.isEmpty()) {
      arrivals.forEach(newest::add);
    } else {
      if (event.isDated()) {
        arrivals.addAll(newest.takeLabelsWaitingFor(event));
        index(event);
      }
      addToShelf(event.time(), shelved, arrivals);
    }
  }

  private void routeLabel(Event label) {
    if (label.isDated() && !newest.hasRecordFor(label)) {
      for (Event record : read(entry(INDEX, label.ownTime()))) {
        if (record.kind() == EventKind.RECORD) {
          addToShelf(record.time(), read(entry(SHELF, record.time())), List.of(label));
          return;
        }
      }
    }
    newest.add(label);
  }

  private List<Event> takeEarlyLabels(Event record) {
    Bytes entry = entry(INDEX, record.ownTime());
    List<Event> labels =
        read(entry).stream().filter(event -> event.kind() == EventKind.LABEL).toList();
    if (!labels.isEmpty()) {
      store.delete(entry);
    }
    return labels;
  }

  private void addToShelf(long timestamp, List<Event> shelved, List<Event> arrivals) {
    PendingJoin join = joins.apply(shelved);
    arrivals.forEach(join::add);
    join.trim(MOST_ON_A_SHELF);
    write(store, entry(SHELF, timestamp), join.events());
  }

  /** Moves events whose pairs have been told of already. */
  private void shelve(List<Event> events) {
    Event first = events.get(0);
    boolean label = first.kind() == EventKind.LABEL;
    if (label && !first.isDated()) {
      joins.apply(events).trim(0); // Nothing could find it again.
      return;
    }
    Bytes entry = label ? entry(INDEX, first.ownTime()) : entry(SHELF, first.time());
    List<Event> all = new ArrayList<>(read(entry));
    all.addAll(events);
    PendingJoin join = joins.apply(all);
    join.trim(MOST_ON_A_SHELF);
    write(store, entry, join.events());
    events.stream()
        .filter(event -> event.kind() == EventKind.RECORD && event.isDated())
        .forEach(this::index);
  }

  private void index(Event record) {
    write(store, entry(INDEX, record.ownTime()), List.of(record.emptied()));
  }

  private List<Event> read(Bytes entry) {
    byte[] stored = store.get(entry);
    return stored == null ? List.of() : Event.read(stored);
  }

  private Bytes entry(OwnEntry kind, long time) {
    return kind.key(time, key);
  }
}
