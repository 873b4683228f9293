package io.cobrastreams.topology.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.training.SampleReader;
import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;

/**
 * The keys and values of the history store. A label's key says all that is needed to take it back,
 * since a tombstone has nothing else, and sorts an entity's labels by time.
 */
final class HistoryRecords {
  static final Bytes HEADER_KEY = Bytes.wrap(new byte[] {'h'});
  static final Bytes ALL_LABELS = Bytes.wrap(new byte[] {'l'});

  private static final StoredFormat<HistoryEntry> ENTRY = new StoredFormat<>(HistoryEntry::new);
  private static final StoredFormat<HistoryHeader> HEADER = new StoredFormat<>(HistoryHeader::new);

  private HistoryRecords() {}

  /** Returns what the keys of an entity's labels begin with. */
  static Bytes labelsOf(String entity) {
    return Bytes.wrap(named('l', entity, 0).array());
  }

  static Bytes key(Observation label) {
    return Bytes.wrap(
        named('l', label.entity(), Long.BYTES + 2 * Integer.BYTES)
            .putLong(label.time() ^ Long.MIN_VALUE)
            .putInt(label.content())
            .putInt(label.source())
            .array());
  }

  static Observation observation(Bytes key, double label) {
    ByteBuffer in = ByteBuffer.wrap(key.get()).position(1);
    byte[] entity = new byte[in.getInt()];
    in.get(entity);
    return new Observation(
        new String(entity, UTF_8), in.getLong() ^ Long.MIN_VALUE, in.getInt(), in.getInt(), label);
  }

  /** Starts a key with a letter and a name. The length keeps one name from prefixing another. */
  static ByteBuffer named(char kind, String name, int room) {
    byte[] bytes = name.getBytes(UTF_8);
    return ByteBuffer.allocate(1 + Integer.BYTES + bytes.length + room)
        .put((byte) kind)
        .putInt(bytes.length)
        .put(bytes);
  }

  static byte[] write(HistoryEntry entry) {
    return ENTRY.write(entry);
  }

  static HistoryEntry readEntry(byte[] value) {
    return ENTRY.read(value, "A label of the history");
  }

  /** A row that came before a timeline named its record's key or timestamp gets them here. */
  static Row row(HistoryEntry entry, TimeSpec timeline) {
    Row cells = SampleReader.cells(Utils.toArray(entry.getRow()));
    return RecordKeys.stamped(timeline, cells, entry.getKey(), entry.getTimestamp());
  }

  static byte[] write(HistoryHeader header) {
    return HEADER.write(header);
  }

  static HistoryHeader readHeader(byte[] value) {
    return HEADER.read(value, "The header of the history");
  }

  /** Leaves out the delay, which decides who may use a label but not how it is stored. */
  static HistoryHeader header(TimeSpec timeline) {
    String entity = timeline.entity();
    return new HistoryHeader(
        Names.key(timeline.label()),
        Names.key(timeline.time()),
        entity == null ? null : Names.key(entity),
        timeline.zone().normalized().getId(),
        timeline.format().name());
  }
}
