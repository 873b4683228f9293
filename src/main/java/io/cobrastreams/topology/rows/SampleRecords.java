package io.cobrastreams.topology.rows;

import io.cobrastreams.avro.HistoryTally;
import io.cobrastreams.avro.SampleEntry;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.SampleChange.Tally;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The values of the sample store, and of the topic that brings changes to it. */
public final class SampleRecords {
  private static final StoredFormat<SampleEntry> FORMAT = new StoredFormat<>(2, SampleEntry::new);
  private static final int BARE_ROW_FORMAT = 1;

  private static final StoredFormat<HistoryTally> TALLY = new StoredFormat<>(3, HistoryTally::new);
  private static final byte[] NO_CELLS = {};

  private SampleRecords() {}

  /** Returns the key of a tally, which stood at no position. */
  public static byte[] tallyKey() {
    return new byte[0];
  }

  public static byte[] write(SampleChange change) {
    return change instanceof Tally tally
        ? TALLY.write(tally.totals())
        : FORMAT.write(entry(change));
  }

  public static SampleChange read(byte[] key, byte[] value) {
    if (key.length == 0) {
      return new Tally(TALLY.read(value, "A tally of the history"));
    }
    RecordPosition position = RecordPosition.of(key);
    if (value.length > 0 && value[0] == BARE_ROW_FORMAT) {
      // Nobody noted when such a row came, so every model is taken to have seen it.
      return new Put(new TrainingRow(position, null, false, TrainingRow.NO_ID, 0, value));
    }
    SampleEntry entry = FORMAT.read(value, "A row of the training sample");
    return switch (entry.getChange()) {
      case "put" -> new Put(row(position, entry));
      case "retract" -> new Retract(row(position, entry));
      case "delete" -> new Delete(entry.getKey(), entry.getUpsert());
      case "forget" -> new Forget(entry.getKey());
      case "clear" -> new Clear(entry.getFrom(), entry.getUntil());
      default -> throw new CobraException("A row of the training sample is damaged.");
    };
  }

  private static TrainingRow row(RecordPosition position, SampleEntry entry) {
    byte[] cells = new byte[entry.getRow().remaining()];
    entry.getRow().get(cells);
    return new TrainingRow(
        position,
        entry.getKey(),
        entry.getUpsert(),
        entry.getId(),
        entry.getAdmitted(),
        cells,
        entry.getEvictions(),
        entry.getSpared());
  }

  private static SampleEntry entry(SampleChange change) {
    if (change instanceof Put put) {
      return ofRow("put", put.row());
    } else if (change instanceof Retract retract) {
      return ofRow("retract", retract.row());
    } else if (change instanceof Delete delete) {
      return ofRemoval("delete", delete.key(), delete.upsertsOnly(), 0, 0);
    } else if (change instanceof Forget forget) {
      return ofRemoval("forget", forget.key(), false, 0, 0);
    }
    Clear clear = (Clear) change;
    return ofRemoval("clear", null, false, clear.from(), clear.until());
  }

  private static SampleEntry ofRow(String change, TrainingRow row) {
    return new SampleEntry(
        change,
        row.key(),
        row.upsert(),
        row.id(),
        row.admitted(),
        ByteBuffer.wrap(row.cells()),
        0L,
        0L,
        row.evictions(),
        row.spared());
  }

  private static SampleEntry ofRemoval(
      String change, @Nullable String key, boolean upsertsOnly, long from, long until) {
    return new SampleEntry(
        change,
        key,
        upsertsOnly,
        TrainingRow.NO_ID,
        TrainingRow.NOT_ADMITTED,
        ByteBuffer.wrap(NO_CELLS),
        from,
        until,
        0L,
        false);
  }
}
