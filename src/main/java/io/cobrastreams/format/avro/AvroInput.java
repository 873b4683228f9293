package io.cobrastreams.format.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Limits;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Reads one Avro record's primitives from bytes that may hold anything.
 *
 * <p>Avro's own decoder allocates whatever length the bytes claim, and recurses without bound. This
 * one checks every length against the bytes that are there, and counts depth and work.
 */
public final class AvroInput {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  // An empty record takes no bytes, so a few bytes could announce billions of them.
  private static final int MAX_CONTAINERS = 1 << 20;

  private final byte[] bytes;
  private int at;
  private int recordStart;
  private int depth;
  private int containers;

  /** Reads {@code bytes} from {@code start} on. */
  public AvroInput(byte[] bytes, int start) {
    this.bytes = bytes;
    this.at = start;
    this.recordStart = start;
  }

  public boolean isAtEnd() {
    return at == bytes.length;
  }

  /** Refuses bytes that are left over: they mean that the schema was not the writer's. */
  public void requireEnd() {
    if (at != bytes.length) {
      throw malformed("has " + (bytes.length - at) + " bytes more than its schema describes");
    }
  }

  void startRecord() {
    recordStart = at;
    depth = 0;
    containers = 0;
  }

  /** Steps into a record, array or map. */
  void enter() {
    if (++depth > Limits.DEPTH) {
      throw Limits.tooDeep();
    }
    if (++containers > MAX_CONTAINERS) {
      throw Limits.tooLong();
    }
  }

  void leave() {
    depth--;
  }

  public long readLong() {
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = bytes[take(1)];
      zigzag |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw malformed("has an integer that does not end");
  }

  /** Reads which of {@code count} branches or symbols follows. */
  int readIndex(int count) {
    long index = readLong();
    if (index < 0 || index >= count) {
      throw malformed("does not match its schema");
    }
    return (int) index;
  }

  /** Reads how many items the next block of an array or map has; 0 ends it. */
  public long readBlockCount() {
    long count = readLong();
    if (count < 0) {
      readLong(); // the block's size, for readers that skip it
    }
    return count < 0 ? -count : count;
  }

  boolean readBoolean() {
    return bytes[take(1)] != 0;
  }

  public double readDouble() {
    return (double) DOUBLES.get(bytes, take(Double.BYTES));
  }

  float readFloat() {
    return (float) FLOATS.get(bytes, take(Float.BYTES));
  }

  public String readString() {
    int start = take(readLong());
    return new String(bytes, start, at - start, UTF_8);
  }

  byte[] readBytes() {
    return readFixed(readLong());
  }

  byte[] readFixed(long length) {
    int start = take(length);
    return Arrays.copyOfRange(bytes, start, at);
  }

  /** Steps over {@code length} bytes and returns where they begin. */
  private int take(long length) {
    if (length < 0 || length > bytes.length - at) {
      throw malformed("is cut off, or was written with another schema");
    }
    int start = at;
    at += (int) length;
    if (at - recordStart > Limits.RECORD_BYTES) {
      throw Limits.tooLong();
    }
    return start;
  }

  private static BadRecordException malformed(String fault) {
    return new BadRecordException(Reason.UNREADABLE, "The Avro record " + fault + ".");
  }
}
