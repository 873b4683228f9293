package io.cobrastreams.topology.labels;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.rows.TrainingRow;
import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * A labelled row in the labels store. Every label passes here several times, so it is packed by
 * hand: the format number, then the fields in their order, big-endian. The key's length stands
 * before it, and is -1 for none; the cells take the rest.
 *
 * @param number with the next two, the {@link WrittenLabel}
 * @param sequence rises with each row that a partition takes; 0 for one that it adopted
 * @param admitted when the store took the row, which tells the models that have seen it
 * @param timestamp the training record's own
 * @param key the training record's, as text
 * @param cells as {@link SampleRows} writes them
 */
public record LabelEntry(
    double number,
    int word,
    Spelling spelling,
    long sequence,
    long admitted,
    long timestamp,
    boolean upsert,
    @Nullable String key,
    byte[] cells) {
  private static final byte FORMAT = 3;
  private static final int FIXED_BYTES = 2 + 2 * Integer.BYTES + 4 * Long.BYTES;

  static LabelEntry read(ByteBuffer in) {
    byte format = in.get();
    if (format != FORMAT) {
      throw new CobraException(
          "A label of the history has format %d, and this release reads %d. Upgrade cobra-streams."
              .formatted(format, FORMAT));
    }
    return new LabelEntry(
        in.getDouble(),
        in.getInt(),
        Spelling.read(in),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.get() == 1,
        text(in),
        Utils.toArray(in));
  }

  public static LabelEntry read(byte[] value) {
    return read(ByteBuffer.wrap(value));
  }

  /** An echo has no row, since it comes and goes with the entry that has. */
  static LabelEntry ofEcho(WrittenLabel echo) {
    return new LabelEntry(0, 0, Spelling.PLAIN, 0, 0, 0, false, null, new byte[0]).with(echo);
  }

  /** Reads just the label of a stored entry. */
  public static WrittenLabel label(Bytes key, byte[] value) {
    ByteBuffer in = ByteBuffer.wrap(value);
    if (in.get() != FORMAT) {
      return read(value).label(key);
    }
    Observation label = LabelKeys.observation(key, in.getDouble());
    int word = in.getInt();
    return new WrittenLabel(label.spelled(Spelling.read(in)), word);
  }

  public WrittenLabel label(Bytes storeKey) {
    return new WrittenLabel(LabelKeys.observation(storeKey, number).spelled(spelling), word);
  }

  /** A row that came before a timeline named its record's key or timestamp gets them here. */
  public Row row(TimeSpec timeline, Row.Builder builder) {
    return RecordKeys.stamped(timeline, SampleRows.read(cells, builder), key, timestamp);
  }

  /** Returns the row as the sample would hold it. */
  public TrainingRow toTrainingRow() {
    return new TrainingRow(
        new RecordPosition(timestamp, 0, sequence),
        key,
        upsert,
        TrainingRow.NO_ID,
        admitted,
        cells);
  }

  public byte[] write() {
    return write(0).array();
  }

  /** Writes the entry after so many bytes, which are left to the caller. */
  ByteBuffer write(int room) {
    byte[] text = key == null ? new byte[0] : key.getBytes(UTF_8);
    byte[] spelled = spelling.toBytes();
    return ByteBuffer.allocate(room + FIXED_BYTES + spelled.length + text.length + cells.length)
        .position(room)
        .put(FORMAT)
        .putDouble(number)
        .putInt(word)
        .put(spelled)
        .putLong(sequence)
        .putLong(admitted)
        .putLong(timestamp)
        .put((byte) (upsert ? 1 : 0))
        .putInt(key == null ? -1 : text.length)
        .put(text)
        .put(cells);
  }

  LabelEntry with(WrittenLabel label) {
    return new LabelEntry(
        label.asNumber().label(),
        label.word(),
        label.asNumber().spelling(),
        sequence,
        admitted,
        timestamp,
        upsert,
        key,
        cells);
  }

  LabelEntry takenAs(long newSequence, long time) {
    return new LabelEntry(number, word, spelling, newSequence, time, timestamp, upsert, key, cells);
  }

  private static @Nullable String text(ByteBuffer in) {
    int length = in.getInt();
    if (length < 0) {
      return null;
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return new String(bytes, UTF_8);
  }
}
