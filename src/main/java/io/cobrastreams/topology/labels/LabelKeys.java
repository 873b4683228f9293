package io.cobrastreams.topology.labels;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;

/**
 * The keys of the labels store. A label's says all that is needed to take it back, since a
 * tombstone has nothing else, and sorts an entity's labels by time.
 */
public final class LabelKeys {
  /** Every partition has a header, except while its rows are being read anew. */
  public static final Bytes HEADER = Bytes.wrap(new byte[] {'h'});

  static final Bytes BEFORE_ALL_LABELS = Bytes.wrap(new byte[] {'l'});
  static final Bytes AFTER_ALL_LABELS = Bytes.wrap(new byte[] {'m'});

  private static final int NAME_START = 1 + Integer.BYTES;

  private LabelKeys() {}

  public static Bytes of(Observation label) {
    return Bytes.wrap(
        named('l', label.entity(), Long.BYTES + 2 * Integer.BYTES)
            .putLong(label.time() ^ Long.MIN_VALUE)
            .putInt(label.content())
            .putInt(label.source())
            .array());
  }

  public static Observation observation(Bytes key, double label) {
    ByteBuffer in = ByteBuffer.wrap(key.get());
    int length = in.getInt(1);
    in.position(NAME_START + length);
    return new Observation(
        new String(key.get(), NAME_START, length, UTF_8),
        in.getLong() ^ Long.MIN_VALUE,
        in.getInt(),
        in.getInt(),
        label);
  }

  /** Starts a key with a letter and a name. The length keeps one name from prefixing another. */
  public static ByteBuffer named(char kind, String name, int room) {
    byte[] bytes = name.getBytes(UTF_8);
    return ByteBuffer.allocate(NAME_START + bytes.length + room)
        .put((byte) kind)
        .putInt(bytes.length)
        .put(bytes);
  }

  /** Returns the name that a key {@linkplain #named begins with}. */
  public static String nameIn(byte[] key) {
    return new String(key, NAME_START, ByteBuffer.wrap(key).getInt(1), UTF_8);
  }

  /** Returns the partition of the series that a key {@linkplain #named names}. */
  public static int partition(byte[] key, int partitions) {
    return partition(nameIn(key), partitions);
  }

  public static int partition(String series, int partitions) {
    return Utils.toPositive(Utils.murmur2(SeriesNames.home(series).getBytes(UTF_8))) % partitions;
  }

  /** Returns what the keys of an entity's labels begin with. */
  static Bytes labelsOf(String entity) {
    return Bytes.wrap(named('l', entity, 0).array());
  }
}
