package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.training.Task;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds a partition's training rows back while labels seem to come for one class only, as
 * chargebacks do. A model that learned from those would take every record for that class.
 *
 * <p>A tally says what has come, and the rows wait in their order, so that a correction still
 * follows what it corrects.
 */
final class HeldRows {
  /** A run of one class that is less likely than this is no accident. */
  private static final double IMPOSSIBLE = 1e-6;

  /** So that one or two labels are never enough. */
  private static final double LEAST_RATE = 0.005;

  private static final int ROWS_PER_TICK = 5000;
  private static final long BETWEEN_WARNINGS = Duration.ofHours(1).toMillis();
  private static final long MIXED = -1;
  private static final Logger LOG = LoggerFactory.getLogger(HeldRows.class);

  /** A training row, with its mark and its timestamp. */
  record JoinedRow(byte[] key, byte[] json, JoinMark mark, long timestamp) {}

  private final KeyValueStore<Bytes, byte[]> store;
  private final JoinTimes times;
  private final Task task;
  private final Consumer<JoinedRow> send;
  private long records;

  /** How many labels have had the one class, or {@link #MIXED} once another has come. */
  private long labels;

  private String onlyClass = "";
  private long firstHeld;
  private long nextHeld;
  private long nextWarning;

  HeldRows(
      KeyValueStore<Bytes, byte[]> store, JoinTimes times, Task task, Consumer<JoinedRow> send) {
    this.store = store;
    this.times = times;
    this.task = task;
    this.send = send;
    byte[] tally = store.get(OwnEntry.TALLY.key(0));
    if (tally != null) {
      ByteBuffer in = OwnEntry.content(tally);
      records = in.getLong();
      labels = in.getLong();
      firstHeld = in.getLong();
      nextHeld = in.getLong();
      onlyClass = UTF_8.decode(in).toString();
    }
  }

  void recordArrived() {
    records++;
  }

  boolean hasRows() {
    return firstHeld < nextHeld;
  }

  /** Sends a row on, or holds it. Its label is null if it takes one back. */
  void offer(JoinedRow row, @Nullable Event label, long now) {
    boolean counted = label != null && labels != MIXED && isClass(label);
    if (label != null && counted) {
      count(label);
    }
    boolean holds = hasRows() || (counted && isSuspect());
    if (holds) {
      store.put(OwnEntry.HELD.key(nextHeld++), write(row));
      warn(now);
    } else {
      send.accept(row);
    }
    if (counted || holds) {
      save();
      release();
    }
  }

  /** Sends some of the rows that were held, if a second class has come. */
  void release() {
    if (labels != MIXED || !hasRows()) {
      return;
    }
    long end = Math.min(nextHeld, firstHeld + ROWS_PER_TICK);
    while (firstHeld < end) {
      byte[] row = store.delete(OwnEntry.HELD.key(firstHeld++));
      if (row != null) {
        send.accept(read(row));
      }
    }
    save();
    if (!hasRows()) {
      LOG.info("A label of a second class has come, so the rows that were held back are sent.");
    }
  }

  private boolean isClass(Event label) {
    return task == Task.CLASSIFICATION
        || times.model().map(CobraModel::predictsClasses).orElse(label.isWord());
  }

  private void count(Event label) {
    boolean same = labels == 0 || Classes.key(onlyClass).equals(Classes.key(label.trueClass()));
    onlyClass = label.trueClass();
    labels = same ? labels + 1 : MIXED;
  }

  /** Without a model of several classes, the one is taken to be as common as all others. */
  private boolean isSuspect() {
    double rate =
        times
            .model()
            .filter(model -> model.predictsClasses() && model.baseRates().classes().size() > 1)
            .map(model -> Math.max(LEAST_RATE, model.baseRates().probability(onlyClass)))
            .orElse(0.5);
    return labels != MIXED && records > 2 * labels && Math.pow(rate, (double) labels) < IMPOSSIBLE;
  }

  private void warn(long now) {
    if (labels != MIXED && now >= nextWarning) {
      nextWarning = now + BETWEEN_WARNINGS;
      LOG.warn(
          "All {} labels of a partition are {}, and most of its {} records have none. Such rows are held back from training until another class comes. If no label means the other class, pass --default-label with that class, and --time.",
          labels,
          Cells.quote(onlyClass),
          records);
    }
  }

  private void save() {
    byte[] name = onlyClass.getBytes(UTF_8);
    ByteBuffer out = ByteBuffer.allocate(4 * Long.BYTES + name.length);
    out.putLong(records).putLong(labels).putLong(firstHeld).putLong(nextHeld).put(name);
    store.put(OwnEntry.TALLY.key(0), OwnEntry.lasting(out.array()));
  }

  private static byte[] write(JoinedRow row) {
    List<byte[]> parts = List.of(row.key, row.json, row.mark.text().getBytes(UTF_8));
    ByteBuffer out =
        ByteBuffer.allocate(
            Long.BYTES + parts.stream().mapToInt(part -> Integer.BYTES + part.length).sum());
    parts.forEach(part -> out.putInt(part.length).put(part));
    return OwnEntry.lasting(out.putLong(row.timestamp).array());
  }

  private static JoinedRow read(byte[] value) {
    ByteBuffer in = OwnEntry.content(value);
    return new JoinedRow(
        part(in), part(in), new JoinMark(new String(part(in), UTF_8)), in.getLong());
  }

  private static byte[] part(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }
}
