package io.cobrastreams.topology.labels;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.TrainingRow;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Writes the changes that go to the labels store. One of a single label has that label's key, and
 * goes to its entity's partition. Any other has an empty key, and goes to all: a record's key does
 * not tell where its rows lie.
 *
 * <p>A value is the place of its {@link Kind} in one byte. For a label, the hash of the header that
 * its key was made by and a {@link LabelEntry} follow; for a removal, a {@link SampleChange}.
 */
public final class LabelChanges {
  /** The name of the repartition topic. */
  public static final String TOPIC = "labels";

  /** Sends each change where it belongs. */
  public static final StreamPartitioner<byte[], byte[]> PARTITIONER =
      (topic, key, value, partitions) ->
          Optional.of(
              key.length == 0
                  ? IntStream.range(0, partitions).boxed().collect(Collectors.toSet())
                  : Set.of(LabelKeys.partition(key, partitions)));

  static final int LABEL_START = 1 + Integer.BYTES;

  /** The order is part of the stored format. */
  public enum Kind {
    /** A row that may be an event of its own, though it looks like an earlier one. */
    ADD,
    /** A row that is meant to replace its earlier version. */
    CORRECT,
    /** A row from an older store, which gives way to whatever has come since. */
    ADOPT,
    RETRACT,
    REMOVE,
    /** No more rows are to be adopted. */
    ADOPTED,
    /** A row with the default label, which gives way to any version that is there. */
    DEFAULT
  }

  /** Not null, since a repartition drops such records. */
  private static final byte[] TO_ALL = {};

  private static final List<Kind> KINDS = List.of(Kind.values());

  private final TimeSpec timeline;
  private final int reading;

  public LabelChanges(TimeSpec timeline) {
    this.timeline = timeline;
    reading = LabelHeaders.hash(timeline);
  }

  /** Returns what makes the rows of one record key versions of each other. */
  public static int sourceOf(@Nullable String key) {
    return Arrays.hashCode(key == null ? null : key.getBytes(UTF_8));
  }

  /** Returns what makes a row an event of its own, unless its very record comes again. */
  public static int sourceOf(RecordPosition position) {
    return Long.hashCode(position.offset() * 10_007 + position.partition());
  }

  /** Returns the change of one label. */
  public Record<byte[], byte[]> of(Kind kind, TrainingRow stored, Row row, int source, long now) {
    return of(kind, timeline.written(row, source), stored, now);
  }

  /** Returns the change of a row that is activity until it gets a label, under whatever key. */
  public Record<byte[], byte[]> ofUnlabelled(Kind kind, TrainingRow stored, Row row, long now) {
    return of(kind, timeline.written(row, 0).unlabelled(), stored, now);
  }

  /** Returns the changes by which a row's echoes follow it from one version to the next. */
  List<Record<byte[], byte[]>> ofEchoes(
      Bytes key, @Nullable LabelEntry was, @Nullable LabelEntry is, long now) {
    Map<Bytes, Record<byte[], byte[]>> changes = new LinkedHashMap<>();
    BiConsumer<Kind, @Nullable LabelEntry> add =
        (kind, entry) -> {
          for (WrittenLabel echo :
              entry == null ? List.<WrittenLabel>of() : entry.label(key).echoes()) {
            changes.put(
                LabelKeys.of(echo.asNumber()), of(kind, echo, LabelEntry.ofEcho(echo), now));
          }
        };
    add.accept(Kind.RETRACT, was);
    add.accept(Kind.CORRECT, is);
    return List.copyOf(changes.values());
  }

  private Record<byte[], byte[]> of(Kind kind, WrittenLabel label, TrainingRow stored, long now) {
    LabelEntry entry =
        new LabelEntry(
            label.asNumber().label(),
            label.word(),
            label.asNumber().spelling(),
            0,
            0,
            stored.timestamp(),
            stored.upsert(),
            stored.key(),
            stored.cells());
    return of(kind, label, entry, now);
  }

  Record<byte[], byte[]> of(Kind kind, WrittenLabel label, LabelEntry entry, long now) {
    byte[] value = entry.write(LABEL_START).put(0, code(kind)).putInt(1, reading).array();
    return new Record<>(LabelKeys.of(label.asNumber()).get(), value, now);
  }

  /** Returns the change of a row that was stored under other settings, or none. */
  Record<byte[], byte[]> of(Kind kind, TrainingRow stored, int source, long now) {
    Row row =
        RecordKeys.stamped(timeline, stored.row(Row.builder()), stored.key(), stored.timestamp());
    return of(kind, stored, row, source, now);
  }

  /** Returns the change for a delete, a forget or a clear. */
  public static Record<byte[], byte[]> removal(SampleChange change, long now) {
    return new Record<>(
        TO_ALL, ArrayUtils.insert(0, SampleRecords.write(change), code(Kind.REMOVE)), now);
  }

  static Record<byte[], byte[]> adopted(long now) {
    return new Record<>(TO_ALL, new byte[] {code(Kind.ADOPTED)}, now);
  }

  static Kind kindOf(byte[] value) {
    return KINDS.get(value[0]);
  }

  static SampleChange readRemoval(byte[] value) {
    return SampleRecords.read(
        new RecordPosition(0, 0, 0).toKey(), Arrays.copyOfRange(value, 1, value.length));
  }

  /** Tells whether a label's key was made by this timeline. */
  boolean made(byte[] value) {
    return ByteBuffer.wrap(value).getInt(1) == reading;
  }

  private static byte code(Kind kind) {
    return (byte) KINDS.indexOf(kind);
  }
}
