package io.cobrastreams.streams.processing;

import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * What a topic demands of a record. One that Kafka refuses would stop the stream at every start, so
 * records are checked before they are sent.
 *
 * @param recordLimit the topic's max.message.bytes
 * @param needsKey whether it is compacted
 */
public record TopicRules(int recordLimit, boolean needsKey) {
  /** Those of a topic with Kafka's defaults. */
  public static final TopicRules DEFAULT = new TopicRules(1_048_588, false);

  /** No record that we write is larger, whatever its topic allows. */
  public static final int LARGEST_RECORD = 16 << 20;

  private static final int BATCH_OVERHEAD = 128;
  private static final int HEADER_OVERHEAD = 10;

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
