package io.cobrastreams.streams.feedback;

import io.cobrastreams.feature.CobraException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One thing that happened under a key.
 *
 * <p>Stored, in the store and the repartition topic alike, as a format number and then events back
 * to back: the kind's place (1 byte), time and arrival (8 each), the payload's length (4), the
 * payload. Numbers are big-endian.
 *
 * @param time the Kafka timestamp
 * @param arrival when this application first saw it, by the wall clock
 */
record Event(Kind kind, long time, long arrival, byte[] payload) {
  private static final byte FORMAT = 1;
  private static final int HEADER = 21;

  /** The order is part of the stored format. */
  enum Kind {
    /** A feature record that waits for its label. The payload is an Avro row. */
    RECORD,
    /** A feature record that has had its label, and needs only its prediction to be judged. */
    LABELLED,
    /** A feature record that is done with, kept so that a second label goes nowhere else. */
    JUDGED,
    /** A prediction. The payload is its JSON. */
    PREDICTION,
    /** A true value. The payload, as LABELLED's, is one double. */
    LABEL
  }

  static byte[] payloadOf(double truth) {
    return ByteBuffer.allocate(Double.BYTES).putDouble(truth).array();
  }

  double truth() {
    return ByteBuffer.wrap(payload).getDouble();
  }

  boolean isRecord() {
    return kind == Kind.RECORD || kind == Kind.LABELLED || kind == Kind.JUDGED;
  }

  Event becoming(Kind next, byte[] nextPayload) {
    return new Event(next, time, arrival, nextPayload);
  }

  static int size(List<Event> events) {
    return 1 + events.stream().mapToInt(event -> HEADER + event.payload.length).sum();
  }

  static byte[] write(List<Event> events) {
    ByteBuffer out = ByteBuffer.allocate(size(events)).put(FORMAT);
    for (Event event : events) {
      out.put((byte) List.of(Kind.values()).indexOf(event.kind));
      out.putLong(event.time).putLong(event.arrival);
      out.putInt(event.payload.length).put(event.payload);
    }
    return out.array();
  }

  static List<Event> read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    List<Event> events = new ArrayList<>();
    try {
      byte format = in.get();
      if (format != FORMAT) {
        throw new CobraException(
            "The feedback state has format %d, and this release reads %d. Upgrade cobra-streams."
                .formatted(format, FORMAT));
      }
      while (in.hasRemaining()) {
        Kind kind = Kind.values()[in.get()];
        long time = in.getLong();
        long arrival = in.getLong();
        byte[] payload = new byte[Math.min(in.getInt(), bytes.length)];
        in.get(payload);
        events.add(new Event(kind, time, arrival, payload));
      }
    } catch (BufferUnderflowException | IndexOutOfBoundsException | NegativeArraySizeException e) {
      throw new CobraException("The feedback state is damaged. Reset that application.", e);
    }
    return events;
  }
}
