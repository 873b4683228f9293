package io.cobrastreams.topology.scoring;

import io.cobrastreams.feature.CobraException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The key of a feature record on its way to its entity's partition. Its value and its headers go
 * along as they are. Written as the format number, the five numbers in their order, big-endian, the
 * length of the tours (4 bytes), the tours, whether there is a key (1 byte), and that key.
 *
 * @param target the partition of the entity, or of a further key
 * @param tours what it has gathered on its way, or nothing
 * @param hops how often it has been sent on
 * @param partition with the next three, where and how the record stood in the features topic
 */
public record RoutedKey(
    String topic,
    int target,
    int hops,
    int partition,
    long offset,
    long timestamp,
    byte[] tours,
    byte @Nullable [] key)
    implements RecordMetadata {
  /** Sends a record to its target. */
  public static final StreamPartitioner<byte[], byte[]> PARTITIONER =
      (topic, key, value, partitions) -> Optional.of(Set.of(ByteBuffer.wrap(key).getInt(1)));

  private static final byte FORMAT = 3;
  private static final int FIXED_BYTES = 2 + 4 * Integer.BYTES + 2 * Long.BYTES;

  static RoutedKey read(String topic, byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (in.get() != FORMAT) {
      throw new CobraException(
          "A record on its way to its entity has a newer format. Upgrade cobra-streams.");
    }
    return new RoutedKey(
        topic,
        in.getInt(),
        in.getInt(),
        in.getInt(),
        in.getLong(),
        in.getLong(),
        Utils.getNullableSizePrefixedArray(in),
        in.get() == 0 ? null : Utils.toArray(in));
  }

  byte[] write() {
    byte[] own = key == null ? new byte[0] : key;
    return ByteBuffer.allocate(FIXED_BYTES + tours.length + own.length)
        .put(FORMAT)
        .putInt(target)
        .putInt(hops)
        .putInt(partition)
        .putLong(offset)
        .putLong(timestamp)
        .putInt(tours.length)
        .put(tours)
        .put((byte) (key == null ? 0 : 1))
        .put(own)
        .array();
  }
}
