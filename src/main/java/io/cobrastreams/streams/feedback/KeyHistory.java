package io.cobrastreams.streams.feedback;

import io.cobrastreams.streams.feedback.Event.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/**
 * The recent events of one key, and the rule that pairs them.
 *
 * <p>A label or a prediction belongs to the newest record that is no newer than itself; if there is
 * none, to the first record after it. A record takes one label, so a wrong pair, which would poison
 * training, is never preferred to a label left unmatched.
 */
final class KeyHistory {
  /** Leaves room for the key within Kafka's limit on a changelog record. */
  static final int MAX_BYTES = 768 << 10;

  static final int MAX_EVENTS = 64;

  /** Hears the pairs. */
  interface Outcomes {
    void joined(Event record, Event label);

    void judged(Event prediction, double truth);

    void unmatched();
  }

  private final List<Event> events;
  private final long window;
  private final Outcomes outcomes;

  KeyHistory(List<Event> events, long window, Outcomes outcomes) {
    this.events = new ArrayList<>(events);
    this.window = window;
    this.outcomes = outcomes;
  }

  List<Event> events() {
    return events;
  }

  void add(Event event) {
    events.add(event);
    events.sort(Comparator.comparingLong(Event::time));
    for (Event label : all(Kind.LABEL)) {
      int owner = owner(label, Kind.RECORD);
      if (owner >= 0) {
        Event record = events.get(owner);
        outcomes.joined(record, label);
        settle(label, owner, record.becoming(Kind.LABELLED, label.payload()));
      }
    }
    for (Event prediction : all(Kind.PREDICTION)) {
      int owner = owner(prediction, Kind.LABELLED);
      if (owner >= 0) {
        Event record = events.get(owner);
        outcomes.judged(prediction, record.truth());
        settle(prediction, owner, record.becoming(Kind.JUDGED, new byte[0]));
      }
    }
    makeRoom();
  }

  /** Drops what arrived before this time, and tells whether there was any. */
  boolean expire(long before) {
    Predicate<Event> old = event -> event.arrival() < before;
    all(Kind.LABEL).stream().filter(old).forEach(label -> outcomes.unmatched());
    return events.removeIf(old);
  }

  private List<Event> all(Kind kind) {
    return events.stream().filter(event -> event.kind() == kind).toList();
  }

  /** Returns the place of the event's record, if that is in the wanted state; else -1. */
  private int owner(Event event, Kind wanted) {
    long time = -1;
    for (Event record : events) {
      if (record.isRecord() && Math.abs(record.time() - event.time()) <= window) {
        time = record.time() <= event.time() || time < 0 ? record.time() : time;
      }
    }
    for (int place = 0; place < events.size(); place++) {
      if (events.get(place).kind() == wanted && events.get(place).time() == time) {
        return time <= event.time() || !isCrowded() ? place : -1;
      }
    }
    return -1;
  }

  /** Tells whether older records may have been dropped, one of which could be the true owner. */
  private boolean isCrowded() {
    return events.size() > MAX_EVENTS / 2;
  }

  private void settle(Event event, int owner, Event record) {
    events.set(owner, record);
    events.remove(event);
  }

  private void makeRoom() {
    // A record that gives up its cells keeps its place, so that its label goes to no other.
    for (int place = 0; place < events.size() && Event.size(events) > MAX_BYTES; place++) {
      if (events.get(place).kind() == Kind.RECORD) {
        events.set(place, events.get(place).becoming(Kind.JUDGED, new byte[0]));
      }
    }
    while (events.size() > MAX_EVENTS || Event.size(events) > MAX_BYTES) {
      if (events.remove(0).kind() == Kind.LABEL) {
        outcomes.unmatched();
      }
    }
  }
}
