package io.cobrastreams.topology.feedback;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;

/**
 * The entries of the join's store that do not lie under a record's key. Their keys are a mark, the
 * kind, a number and any record key. All values are lists of {@link Event}s.
 */
enum OwnEntry {
  /** See {@link PendingStore}. */
  SHELF(0),
  INDEX(1),
  /** See {@link DueRecords}. */
  DUE(2),
  /** See {@link HeldRows}. */
  HELD(3),
  TALLY(4),
  /** The {@link Unlabelled} by which all the records that wait have been treated. */
  CAUGHT_UP(5);

  /** Being random, it begins no user's key. */
  private static final long MARK = 0xffc0_b7a5_3e91_d246L;

  private static final int PREFIX = Long.BYTES + 1 + Long.BYTES;

  private final byte code;

  OwnEntry(int code) {
    this.code = (byte) code;
  }

  Bytes key(long number, Bytes recordKey) {
    ByteBuffer bytes = ByteBuffer.allocate(PREFIX + recordKey.get().length);
    return Bytes.wrap(bytes.putLong(MARK).put(code).putLong(number).put(recordKey.get()).array());
  }

  Bytes key(long number) {
    return key(number, Bytes.wrap(Bytes.EMPTY));
  }

  /** Returns the record key that any entry of the store belongs to. */
  static Bytes recordKey(Bytes entry) {
    byte[] bytes = entry.get();
    return isOwn(bytes) ? Bytes.wrap(Arrays.copyOfRange(bytes, PREFIX, bytes.length)) : entry;
  }

  /** Tells whether an entry holds records with their labels and predictions. */
  static boolean holdsRecords(Bytes entry) {
    return !isOwn(entry.get()) || entry.get()[Long.BYTES] == SHELF.code;
  }

  /** Returns a value that holds these bytes, and never expires. */
  static byte[] lasting(byte[] content) {
    return Event.write(
        List.of(new Event(EventKind.RECORD, 0, Long.MAX_VALUE, Event.UNDATED, content)));
  }

  /** Reads what {@link #lasting} wrote. */
  static ByteBuffer content(byte[] value) {
    return ByteBuffer.wrap(Event.read(value).get(0).payload());
  }

  private static boolean isOwn(byte[] key) {
    return key.length >= PREFIX && ByteBuffer.wrap(key).getLong() == MARK;
  }
}
