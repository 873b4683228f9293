package io.cobrastreams.topology.training;

import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.history.sort.LabelSorter;
import io.cobrastreams.promotion.FittedRow;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelHeaders;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.topology.labels.LabelLog;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.WeakHashMap;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** All partitions of the labels store at one moment, sorted on this instance's disk. */
final class SortedHistory implements AutoCloseable {
  private final TimeSpec timeline;
  private final LabelSorter sorter;
  private final Map<Integer, HistoryHeader> headers = new HashMap<>();
  private final Map<Row, LabelEntry> entries = new WeakHashMap<>();
  private final Row.Builder builder = Row.builder();
  private List<Long> offsets = List.of();
  private final Maturity maturity;
  private long newestRow;

  private SortedHistory(TimeSpec timeline, Path folder) {
    this.timeline = timeline;
    sorter = new LabelSorter(folder, this::decode);
    maturity = new Maturity(timeline.delayMillis());
  }

  /** Reads the labels as they are stored. */
  static SortedHistory of(LabelLog log, TimeSpec timeline, Path folder) {
    SortedHistory history = new SortedHistory(timeline, folder);
    return history.filled(() -> history.offsets = log.read(history::take));
  }

  /** Tells whether all partitions have read their rows as a timeline does. */
  boolean isReadBy(TimeSpec settled, int partitions) {
    return Collections.frequency(headers.values(), LabelHeaders.of(settled)) == partitions;
  }

  /** Returns the same rows, as another timeline places them. The store will follow its model. */
  SortedHistory readBy(TimeSpec settled, Path folder) {
    SortedHistory other = new SortedHistory(settled, folder);
    other.newestRow = newestRow;
    return other.filled(
        () ->
            sorter.forEachRow(
                (label, value) -> {
                  Row row = LabelEntry.read(value).row(settled, builder);
                  WrittenLabel placed = settled.rewritten(row, label);
                  other.noteArrival(placed.asNumber(), value);
                  other.sorter.put(placed, value);
                }));
  }

  LabelSorter sorter() {
    return sorter;
  }

  /** Returns where the changelog ended, or nothing if these labels are not keyed as its are. */
  List<Long> offsets() {
    return offsets;
  }

  /** Returns when the store took the last of these rows. */
  long newestRow() {
    return newestRow;
  }

  /** Tells the gate where a row that was read from here came from. */
  FittedRow origin(Row row) {
    LabelEntry entry = Objects.requireNonNull(entries.get(row));
    return new FittedRow(
        row,
        ByteBuffer.wrap(entry.cells()),
        entry.timestamp(),
        finalSince(timeline.hasTime(row) ? timeline.timeOf(row) : TimeFormat.NONE, entry)
            .orElse(entry.admitted()));
  }

  /** Returns when a row began to count for a fit, unless it does not yet. */
  private OptionalLong finalSince(long time, LabelEntry entry) {
    return timeline.hasDefaultLabel() && time != TimeFormat.NONE
        ? maturity.of(time)
        : OptionalLong.of(entry.admitted());
  }

  private void noteArrival(Observation label, byte[] value) {
    if (timeline.hasDefaultLabel() && label.time() != TimeFormat.NONE) {
      maturity.note(label.time(), LabelEntry.read(value).admitted());
    }
  }

  /** Returns the rows that came last, in no order. */
  List<FittedRow> lastAdmitted(int count) {
    record Arrival(long admitted, long time, byte[] value) {}
    PriorityQueue<Arrival> last =
        new PriorityQueue<>(
            Comparator.comparingLong(Arrival::admitted).thenComparingLong(Arrival::time));
    sorter.forEachRow(
        (label, value) -> {
          if (SeriesNames.isEntity(label.entity())) {
            finalSince(label.time(), LabelEntry.read(value))
                .ifPresent(since -> last.add(new Arrival(since, label.time(), value)));
          }
          if (last.size() > count) {
            last.remove();
          }
        });
    return last.stream().map(arrival -> origin(decode(arrival.value))).toList();
  }

  private SortedHistory filled(Runnable fill) {
    try {
      fill.run();
      return this;
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /** Gives a sorter one change of the store. */
  static void sort(LabelSorter sorter, Bytes key, byte @Nullable [] value) {
    // A sorter makes the echoes itself, so a fit waits for none that is on its way.
    if (key.equals(LabelKeys.HEADER) || SeriesNames.isEcho(LabelKeys.nameIn(key.get()))) {
      return;
    }
    if (value == null) {
      sorter.remove(LabelKeys.observation(key, Double.NaN));
    } else {
      sorter.put(LabelEntry.label(key, value), value);
    }
  }

  private void take(int partition, Bytes key, byte @Nullable [] value) {
    if (key.equals(LabelKeys.HEADER)) {
      headers.compute(partition, (unused, old) -> value == null ? null : LabelHeaders.read(value));
    } else if (value != null && SeriesNames.isEntity(LabelKeys.nameIn(key.get()))) {
      newestRow = Math.max(newestRow, LabelEntry.read(value).admitted());
      noteArrival(LabelKeys.observation(key, Double.NaN), value);
    }
    sort(sorter, key, value);
  }

  private Row decode(byte[] value) {
    LabelEntry entry = LabelEntry.read(value);
    Row row = entry.row(timeline, builder).withKey(entry.key());
    entries.put(row, entry);
    return row;
  }

  @Override
  public void close() {
    sorter.close();
  }
}
