package io.cobrastreams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * What a topic demands of a record. One that Kafka refuses would stop the stream at every start, so
 * records are checked before they are sent.
 *
 * @param recordLimit the topic's max.message.bytes
 * @param needsKey whether it is compacted
 * @param mostBehind how many milliseconds a timestamp may lie before the broker's clock
 * @param mostAhead how many it may lie after it
 */
public record TopicRules(int recordLimit, boolean needsKey, long mostBehind, long mostAhead) {
  /** Kafka's default size, and any timestamp: for a topic that cannot be asked. */
  public static final TopicRules DEFAULT =
      new TopicRules(1_048_588, false, Long.MAX_VALUE, Long.MAX_VALUE);

  /** No record that we write is larger, whatever its topic allows. */
  public static final int LARGEST_RECORD = 16 << 20;

  /** As both bounds, for a topic that puts the broker's time in place of any timestamp. */
  public static final long KEEPS_NONE = -1;

  private static final int BATCH_OVERHEAD = 128;
  private static final int HEADER_OVERHEAD = 10;

  // For clocks that differ, and for the time until the broker has the record.
  private static final long TIME_MARGIN = Duration.ofMinutes(5).toMillis();

  /** Returns the record, stamped with the present if the topic might not keep its timestamp. */
  public Record<byte[], byte[]> timely(Record<byte[], byte[]> record, long now) {
    long ahead = record.timestamp() - now;
    if (ahead <= lessMargin(mostAhead) && -ahead <= lessMargin(mostBehind)) {
      return record;
    }
    Record<byte[], byte[]> stamped = record.withTimestamp(now);
    stamped
        .headers()
        .add(Timestamps.ORIGINAL_HEADER, Long.toString(record.timestamp()).getBytes(UTF_8));
    return stamped;
  }

  private static long lessMargin(long bound) {
    return bound - Math.min(bound / 2, TIME_MARGIN);
  }

  /** Tells whether a record is small enough. */
  public boolean fits(Record<byte[], byte[]> record) {
    return room(record) >= 0;
  }

  /** Returns how many more bytes a batch of only this record could surely take. */
  int room(Record<byte[], byte[]> record) {
    int size = BATCH_OVERHEAD + length(record.key()) + length(record.value());
    for (Header header : record.headers()) {
      size += HEADER_OVERHEAD + 3 * header.key().length() + length(header.value());
    }
    return recordLimit - size;
  }

  static int length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }
}
