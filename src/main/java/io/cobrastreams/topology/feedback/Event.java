package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * One thing that happened under a key. No two are equal, as each has an array of its own.
 *
 * <p>Stored, in the store and the repartition topic alike, as a format number and then events back
 * to back: the kind's place (1 byte), time and arrival (8 each), the payload's length (4), the
 * payload. Numbers are big-endian. Format 2 has the layout of format 1, but keeps a label beside
 * its record, for corrections. Format 3 has the own time (8) after the arrival, and is written only
 * where some event has one.
 *
 * @param time the Kafka timestamp
 * @param arrival when this application first saw it, by the wall clock
 * @param ownTime what the time column of a record or a label says, or {@link #UNDATED}
 */
record Event(EventKind kind, long time, long arrival, long ownTime, byte[] payload) {
  static final long UNDATED = Long.MIN_VALUE;

  private static final byte UNDATED_FORMAT = 2;
  private static final byte FORMAT = 3;
  private static final int HEADER = 21;
  private static final List<EventKind> KINDS = List.of(EventKind.values());

  /** Returns a label that no record brought, from its text. */
  static Event label(String written) {
    double number = Cells.parse(written);
    byte[] payload = Double.isNaN(number) ? payloadOf(number, written) : payloadOf(number);
    return new Event(EventKind.LABEL, 0, 0, UNDATED, payload);
  }

  static byte[] payloadOf(double truth) {
    return ByteBuffer.allocate(Double.BYTES).putDouble(truth).array();
  }

  /**
   * A word is its number, which only such as 10% have and is else NaN, and then itself in UTF-8.
   */
  static byte[] payloadOf(double number, String word) {
    return ArrayUtils.addAll(payloadOf(number), word.getBytes(UTF_8));
  }

  boolean isWord() {
    return payload.length > Double.BYTES;
  }

  /** Returns a label as the name of a class, even if it is a number. */
  String trueClass() {
    return isWord()
        ? new String(payload, Double.BYTES, payload.length - Double.BYTES, UTF_8)
        : Cells.spell(truth());
  }

  /** Returns a label's number, or NaN if it has none. */
  double truth() {
    return ByteBuffer.wrap(payload).getDouble();
  }

  boolean isEmpty() {
    return payload.length == 0;
  }

  boolean isDated() {
    return ownTime != UNDATED;
  }

  Event dated(long newOwnTime) {
    return new Event(kind, time, arrival, newOwnTime, payload);
  }

  Event emptied() {
    return as(kind, new byte[0]);
  }

  Event at(long newTime) {
    return new Event(kind, newTime, arrival, ownTime, payload);
  }

  /** Spells out the kinds of format 1 that stood for several events. */
  Stream<Event> upgraded() {
    return switch (kind) {
      case LABELLED -> Stream.of(as(EventKind.RECORD, new byte[0]), as(EventKind.LABEL, payload));
      case JUDGED ->
          Stream.of(as(EventKind.RECORD, new byte[0]), as(EventKind.PREDICTION, new byte[0]));
      default -> Stream.of(this);
    };
  }

  private Event as(EventKind otherKind, byte[] otherPayload) {
    return new Event(otherKind, time, arrival, ownTime, otherPayload);
  }

  static int size(List<Event> events) {
    int size = 1 + events.size() * (HEADER + (formatOf(events) == FORMAT ? Long.BYTES : 0));
    for (Event event : events) {
      size += event.payload.length;
    }
    return size;
  }

  private static byte formatOf(List<Event> events) {
    for (Event event : events) {
      if (event.isDated()) {
        return FORMAT;
      }
    }
    return UNDATED_FORMAT;
  }

  static byte[] write(List<Event> events) {
    byte format = formatOf(events);
    ByteBuffer out = ByteBuffer.allocate(size(events)).put(format);
    for (Event event : events) {
      out.put((byte) KINDS.indexOf(event.kind));
      out.putLong(event.time).putLong(event.arrival);
      if (format == FORMAT) {
        out.putLong(event.ownTime);
      }
      out.putInt(event.payload.length).put(event.payload);
    }
    return out.array();
  }

  static List<Event> read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    List<Event> events = new ArrayList<>();
    try {
      byte format = in.get();
      if (format < 1 || format > FORMAT) {
        throw new CobraException(
            "The feedback state has format %d, and this release reads up to %d. Upgrade cobra-streams."
                .formatted(format, FORMAT));
      }
      while (in.hasRemaining()) {
        EventKind kind = KINDS.get(in.get());
        long time = in.getLong();
        long arrival = in.getLong();
        long ownTime = format == FORMAT ? in.getLong() : UNDATED;
        byte[] payload = new byte[Math.min(in.getInt(), bytes.length)];
        in.get(payload);
        events.add(new Event(kind, time, arrival, ownTime, payload));
      }
    } catch (BufferUnderflowException | IndexOutOfBoundsException | NegativeArraySizeException e) {
      throw new CobraException("The feedback state is damaged. Reset that application.", e);
    }
    return events;
  }
}
