package io.cobrastreams.topology.rows;

import java.nio.ByteBuffer;

/** Where a record stood in the training topic. This is the key of its row in the sample store. */
public record RecordPosition(long timestamp, int partition, long offset) {
  public static RecordPosition of(byte[] key) {
    ByteBuffer in = ByteBuffer.wrap(key);
    return new RecordPosition(in.getLong(), in.getInt(), in.getLong());
  }

  /**
   * Keys sort by age, whatever order the partitions were read in, and a record that is delivered
   * twice lands on itself.
   */
  public byte[] toKey() {
    return ByteBuffer.allocate(2 * Long.BYTES + Integer.BYTES)
        .putLong(timestamp)
        .putInt(partition)
        .putLong(offset)
        .array();
  }
}
