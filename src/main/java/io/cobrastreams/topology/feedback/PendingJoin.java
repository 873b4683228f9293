package io.cobrastreams.topology.feedback;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The recent events of one key, and the rule that pairs them.
 *
 * <p>A label or a prediction belongs to the newest record that is no newer than itself; if there is
 * none, to the first record after it. A record's newest label is its true value, and corrects any
 * before. The pairs follow from the events' times alone, so they end up the same in whatever order
 * the topics are read: a record that comes late takes its label back from the one before it.
 *
 * <p>A label that names a time goes by the same rule, but only among the records of that own time.
 */
final class PendingJoin {
  /** Leaves room for the key within Kafka's limit on a changelog record. */
  static final int MAX_BYTES = 768 << 10;

  static final int MAX_EVENTS = 64;

  private static final Comparator<Event> IN_TIME =
      Comparator.comparingLong(Event::time).thenComparing(Event::kind);

  /** Hears the pairs. */
  interface PairListener {
    /** A label has found a record. */
    void joined();

    /**
     * A record's true value is new, corrected, or, if {@code label} is null, taken back.
     *
     * @param copy how many records just like this one, of the same time, came before it
     */
    void labelled(Event record, int copy, @Nullable Event label);

    /** A record has come, and has no label yet. */
    void waits(Event record, int copy);

    /** Returns the label by which a record's prediction is to be judged now, if by any. */
    @Nullable Event verdict(Event record, @Nullable Event label);

    void judged(Event prediction, Event label);

    void unmatched();

    void tooLarge();
  }

  /** Reads the cells of a record that has not given them up. */
  interface RecordReader {
    long ownTime(Event record);

    boolean keyIsEntity(Event record);
  }

  private final List<Event> events;
  private final long window;
  private final RecordReader reader;
  private final PairListener listener;

  PendingJoin(List<Event> events, long window, RecordReader reader, PairListener listener) {
    this.events =
        events.stream()
            .flatMap(Event::upgraded)
            .sorted(IN_TIME)
            .collect(Collectors.toCollection(ArrayList::new));
    this.window = window;
    this.reader = reader;
    this.listener = listener;
  }

  List<Event> events() {
    return events;
  }

  void add(Event event) {
    if (event.isDated()) {
      dateRecords();
    }
    int joinedBefore = owners(EventKind.LABEL).size();
    Map<Event, Event> before = trueValues();
    events.add(event);
    events.sort(IN_TIME);
    adoptEarlyEvents();
    IntStream.range(joinedBefore, owners(EventKind.LABEL).size())
        .forEach(label -> listener.joined());
    Map<Event, Event> after = trueValues();
    for (Event record : all(EventKind.RECORD)) {
      Optional<Event> label = Optional.ofNullable(after.get(record));
      if (!Arrays.equals(
          label.map(Event::payload).orElse(null),
          Optional.ofNullable(before.get(record)).map(Event::payload).orElse(null))) {
        listener.labelled(record, copiesBefore(record), label.orElse(null));
      }
    }
    if (event.kind() == EventKind.RECORD && !isLabelled(event, after)) {
      listener.waits(event, copiesBefore(event));
    }
    judge(after);
    makeRoom(after);
  }

  /** Judges the predictions whose time has come. */
  void judge() {
    judge(trueValues());
  }

  /** Tells again of the records that have no label, and if asked, of the others too. */
  void retell(boolean labelledToo) {
    Map<Event, Event> labels = trueValues();
    for (Event record : all(EventKind.RECORD)) {
      if (!isLabelled(record, labels)) {
        listener.waits(record, copiesBefore(record));
      } else if (labelledToo && labels.containsKey(record)) {
        listener.labelled(record, copiesBefore(record), labels.get(record));
      }
    }
  }

  /** A record that was sent twice is one row of the history, which either may have labelled. */
  private static boolean isLabelled(Event record, Map<Event, Event> trueValues) {
    return trueValues.keySet().stream()
        .anyMatch(
            other ->
                other.ownTime() == record.ownTime()
                    && Arrays.equals(other.payload(), record.payload()));
  }

  boolean exceeds(int count) {
    return events.size() > count || Event.size(events) > MAX_BYTES;
  }

  /** Drops the oldest events, until no more than this many are left and they fit one entry. */
  void trim(int count) {
    while (exceeds(count)) {
      drop(events.get(0)::equals);
    }
  }

  /** Takes out the oldest label, or all records and predictions of that time with their labels. */
  List<Event> takeOldest() {
    Event oldest = events.get(0);
    if (oldest.kind() == EventKind.LABEL) {
      return take(oldest::equals);
    }
    Map<Event, Event> owners = owners(EventKind.LABEL);
    return take(
        event -> {
          Event owner = owners.getOrDefault(event, event);
          return owner.kind() != EventKind.LABEL && owner.time() == oldest.time();
        });
  }

  /** Takes out the labels that name a record's time and have found no other. */
  List<Event> takeLabelsWaitingFor(Event record) {
    return hasRecordFor(record)
        ? List.of()
        : take(event -> event.kind() == EventKind.LABEL && event.ownTime() == record.ownTime());
  }

  boolean hasRecordFor(Event dated) {
    return all(EventKind.RECORD).stream().anyMatch(record -> record.ownTime() == dated.ownTime());
  }

  private List<Event> take(Predicate<Event> wanted) {
    List<Event> taken = events.stream().filter(wanted).toList();
    events.removeIf(wanted);
    return taken;
  }

  /** An earlier release may have read a record, or this one before it knew the time column. */
  private void dateRecords() {
    events.replaceAll(
        event ->
            event.kind() == EventKind.RECORD && !event.isDated() && !event.isEmpty()
                ? event.dated(reader.ownTime(event))
                : event);
  }

  /**
   * Tells whether the times that labels name count. Under a key that is one record's own they need
   * not: there the column may as well say when the label was made.
   */
  private boolean goesByOwnTime() {
    List<Event> dated =
        events.stream().filter(each -> each.kind() == EventKind.LABEL && each.isDated()).toList();
    if (dated.isEmpty()) {
      return false;
    }
    List<Event> records = all(EventKind.RECORD);
    if (records.isEmpty()) {
      return false;
    }
    Event first = records.get(0);
    return records.stream().anyMatch(record -> record.ownTime() != first.ownTime())
        || dated.stream().anyMatch(label -> label.ownTime() == first.ownTime())
        || (!first.isEmpty() && reader.keyIsEntity(first));
  }

  /** Drops what arrived before this time, and tells whether there was any. */
  boolean expire(long before) {
    return drop(event -> event.arrival() < before);
  }

  /** Maps each label or prediction that has a record to that record. */
  private Map<Event, Event> owners(EventKind kind) {
    if (kind != EventKind.LABEL || !goesByOwnTime()) {
      return owners(kind, events);
    }
    Map<Event, Event> owners =
        owners(
            kind, events.stream().filter(each -> each.kind() != kind || !each.isDated()).toList());
    events.stream()
        .filter(Event::isDated)
        .collect(Collectors.groupingBy(Event::ownTime))
        .values()
        .forEach(ofOneTime -> owners.putAll(owners(kind, ofOneTime)));
    return owners;
  }

  private Map<Event, Event> owners(EventKind kind, List<Event> among) {
    Map<Event, Event> owners = new HashMap<>();
    List<Event> newest = new ArrayList<>(); // records of one time take their turns
    int turn = 0;
    for (Event event : among) {
      if (event.kind() == EventKind.RECORD) {
        if (!newest.isEmpty() && newest.get(0).time() < event.time()) {
          newest.clear();
          turn = 0;
        }
        newest.add(event);
      } else if (event.kind() == kind
          && !newest.isEmpty()
          && isNear(newest.get(0), event)
          && (turn < newest.size() || kind == EventKind.LABEL)) {
        owners.put(event, newest.get(Math.min(turn++, newest.size() - 1)));
      }
    }
    return owners;
  }

  /** Maps each record that has a label to its newest. */
  private Map<Event, Event> trueValues() {
    Map<Event, Event> owners = owners(EventKind.LABEL);
    Map<Event, Event> newest = new HashMap<>();
    events.stream()
        .filter(owners::containsKey)
        .forEach(label -> newest.put(owners.get(label), label));
    return newest;
  }

  /** Moves what came ahead of any record to the time of the first record after it. */
  private void adoptEarlyEvents() {
    List<Event> records = all(EventKind.RECORD);
    Map<Long, List<Event>> byOwnTime =
        goesByOwnTime() ? records.stream().collect(Collectors.groupingBy(Event::ownTime)) : null;
    // Older records may have been dropped, and one of them could be the true owner.
    List<Event> forAny = events.size() > MAX_EVENTS / 2 ? List.of() : records;
    events.replaceAll(
        event ->
            adopted(
                event,
                byOwnTime != null && event.isDated()
                    ? byOwnTime.getOrDefault(event.ownTime(), List.of())
                    : forAny));
    events.sort(IN_TIME);
  }

  private Event adopted(Event event, List<Event> records) {
    return records.stream()
        .filter(record -> event.kind() != EventKind.RECORD && isNear(record, event))
        .findFirst()
        .filter(first -> first.time() > event.time())
        // An entity's records may be sent out of order, so the prediction's own may yet come.
        .filter(first -> event.kind() == EventKind.LABEL || !first.isDated())
        .map(first -> event.at(first.time()))
        .orElse(event);
  }

  private void judge(Map<Event, Event> trueValues) {
    Map<Event, Event> owners = owners(EventKind.PREDICTION);
    for (int place = 0; place < events.size(); place++) {
      Event prediction = events.get(place);
      Event record = owners.get(prediction);
      if (record == null || prediction.isEmpty()) {
        continue;
      }
      Event label = listener.verdict(record, trueValues.get(record));
      // With another timestamp it is that of a record that is yet to be read.
      if (label != null && (!label.isDated() || prediction.time() == record.time())) {
        listener.judged(prediction, label);
        events.set(place, prediction.emptied());
      }
    }
  }

  private void makeRoom(Map<Event, Event> trueValues) {
    // A record that gives up its cells keeps its place, so that its label goes to no other.
    for (int place = 0; place < events.size() && Event.size(events) > MAX_BYTES; place++) {
      Event event = events.get(place);
      if (event.kind() == EventKind.RECORD && !event.isEmpty()) {
        events.set(place, event.emptied());
        if (!trueValues.containsKey(event)) {
          listener.tooLarge();
        }
      }
    }
  }

  /** What belongs to a record goes when the record goes, or it would pass to the next one. */
  private boolean drop(Predicate<Event> unwanted) {
    Map<Event, Event> owners = owners(EventKind.LABEL);
    owners.putAll(owners(EventKind.PREDICTION));
    all(EventKind.LABEL).stream()
        .filter(label -> !owners.containsKey(label) && unwanted.test(label))
        .forEach(label -> listener.unmatched());
    return events.removeIf(event -> unwanted.test(owners.getOrDefault(event, event)));
  }

  private int copiesBefore(Event record) {
    return (int)
        events.subList(0, events.indexOf(record)).stream()
            .filter(other -> other.time() == record.time())
            .filter(other -> Arrays.equals(other.payload(), record.payload()))
            .count();
  }

  private boolean isNear(Event record, Event event) {
    return Math.abs(record.time() - event.time()) <= window;
  }

  private List<Event> all(EventKind kind) {
    return events.stream().filter(event -> event.kind() == kind).toList();
  }
}
