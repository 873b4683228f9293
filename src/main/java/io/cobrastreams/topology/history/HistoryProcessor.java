package io.cobrastreams.topology.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.SampleChange.Retract;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.topology.training.SampleReader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Makes the sample's changes to the history too, which remembers rows for longer.
 *
 * <p>Work on the whole store could outlast a transaction, so each tick does a part of it: a sweep
 * that clears rows or reads them by new settings, then a fill with what only the sample has, then
 * expiry. What is due follows from the stores, so after a restart it is begun again.
 */
public final class HistoryProcessor implements Processor<byte[], SampleChange, Void, Void> {
  static final Duration TICK = Duration.ofMillis(100);
  static final int LABELS_A_TICK = 2000;

  private static final Duration BETWEEN_EXPIRIES = Duration.ofSeconds(10);

  private final TimeSpec configured;
  private final Supplier<Optional<TimeSpec>> served;
  private final HistoryLimits limits;

  private ProcessorContext<Void, Void> context;
  private HistoryStore store;
  private HistoryIndex index;
  private Ledger ledger;
  private SampleReader sample;
  private TimeSpec timeline;
  private boolean rereading;
  private @Nullable Bytes sweptTo;
  private @Nullable Queue<Bytes> toFill;
  private long nextExpiry;

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before anything else.
  private HistoryProcessor(
      TimeSpec configured, Supplier<Optional<TimeSpec>> served, HistoryLimits limits) {
    this.configured = configured;
    this.served = served;
    this.limits = limits;
  }

  /**
   * Returns the step, which must also be given the store of {@link SampleReader}.
   *
   * @param served the serving model's timeline, whose fit has settled how times are written
   */
  public static ProcessorSupplier<byte[], SampleChange, Void, Void> supplier(
      TimeSpec configured, Supplier<Optional<TimeSpec>> served) {
    return supplier(configured, served, HistoryLimits.DEFAULT);
  }

  static ProcessorSupplier<byte[], SampleChange, Void, Void> supplier(
      TimeSpec configured, Supplier<Optional<TimeSpec>> served, HistoryLimits limits) {
    // A cache would hold labels back from the scorers, but spares the index most of its writes.
    Set<StoreBuilder<?>> stores =
        Set.of(onDisk(HistoryStore.STORE), onDisk(HistoryStore.INDEX).withCachingEnabled());
    return new ProcessorSupplier<>() {
      @Override
      public Processor<byte[], SampleChange, Void, Void> get() {
        return new HistoryProcessor(configured, served, limits);
      }

      @Override
      public Set<StoreBuilder<?>> stores() {
        return stores;
      }
    };
  }

  private static StoreBuilder<KeyValueStore<Bytes, byte[]>> onDisk(String name) {
    return Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray())
        .withLoggingEnabled(
            Map.of(
                TopicConfig.SEGMENT_BYTES_CONFIG,
                Integer.toString(64 << 20),
                // A row may have 1 MiB, and its entity stands in the key again.
                TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                Integer.toString(4 << 20)));
  }

  @Override
  public void init(ProcessorContext<Void, Void> context) {
    this.context = context;
    index = new HistoryIndex(context.getStateStore(HistoryStore.INDEX));
    ledger = new Ledger(context.getStateStore(HistoryStore.INDEX));
    store = new HistoryStore(context.getStateStore(HistoryStore.STORE), index, ledger, limits);
    sample = new SampleReader(context.getStateStore(SampleReader.STORE));
    Optional<HistoryHeader> header = store.header();
    timeline =
        header
            .map(stored -> inFormat(TimeFormat.valueOf(stored.getTimeFormat())))
            .orElse(configured);
    rereading = !header.equals(Optional.of(HistoryRecords.header(timeline)));
    sweptTo = rereading || ledger.isClearing() ? HistoryRecords.ALL_LABELS : null;
    toFill = new ArrayDeque<>(sample.newestFirst());
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<byte[], SampleChange> record) {
    long now = context.currentSystemTimeMs();
    SampleChange change = record.value();
    if (change instanceof Put put) {
      put(put.row(), now);
    } else if (change instanceof Retract retract) {
      index.withId(retract.row().id()).ifPresent(store::remove);
    } else if (change instanceof Delete delete) {
      index.withKey(delete.key(), delete.upsertsOnly()).forEach(store::remove);
    } else if (change instanceof Forget forget) {
      index.withKey(forget.key(), false).forEach(store::remove);
    } else if (change instanceof Clear clear) {
      ledger.begin(clear);
      sweptTo = HistoryRecords.ALL_LABELS;
    }
    if (toFill == null) {
      ledger.syncedAt = now;
    }
    ledger.save();
  }

  private void put(TrainingRow row, long now) {
    List<Bytes> replaced = new ArrayList<>();
    index.withId(row.id()).ifPresent(replaced::add);
    if (row.upsert() && row.key() != null) {
      replaced.addAll(index.withKey(row.key(), false));
    }
    HistoryEntry entry = entry(row);
    Optional<Observation> label = observe(entry);
    label.map(HistoryRecords::key).ifPresent(key -> replaced.removeIf(key::equals));
    replaced.forEach(store::remove);
    label.ifPresent(found -> store.put(found, withLabel(entry, found), now));
  }

  private void tick(long now) {
    followServedFormat();
    if (sweptTo != null) {
      sweep(sweptTo, now);
    } else if (toFill != null) {
      fill(toFill, now);
    } else if (now < nextExpiry) {
      return;
    } else if (!store.expire(now, LABELS_A_TICK)) {
      nextExpiry = now + BETWEEN_EXPIRIES.toMillis();
      return;
    }
    ledger.save();
  }

  private void followServedFormat() {
    Optional<TimeSpec> settled =
        served
            .get()
            .filter(its -> HistoryRecords.header(its).equals(headerIn(its.format())))
            .map(its -> inFormat(its.format()));
    if (settled.isPresent() && !settled.get().equals(timeline)) {
      timeline = settled.get();
      rereading = true;
      sweptTo = HistoryRecords.ALL_LABELS;
      toFill = new ArrayDeque<>(sample.newestFirst());
    }
  }

  private HistoryHeader headerIn(TimeFormat format) {
    return HistoryRecords.header(inFormat(format));
  }

  /** Returns the configured timeline, in this format unless the user has named one. */
  private TimeSpec inFormat(TimeFormat format) {
    return configured.format() == TimeFormat.AUTO ? configured.withFormat(format) : configured;
  }

  private void sweep(Bytes from, long now) {
    if (rereading && store.header().isPresent()) {
      store.setHeader(null);
    }
    List<KeyValue<Bytes, byte[]>> part = store.labelsFrom(from, LABELS_A_TICK);
    for (KeyValue<Bytes, byte[]> stored : part) {
      HistoryEntry entry = HistoryRecords.readEntry(stored.value);
      if (ledger.isCleared(entry)) {
        store.remove(stored.key);
      } else if (rereading) {
        reread(stored.key, entry, now);
      }
    }
    if (part.size() == LABELS_A_TICK) {
      sweptTo = part.get(LABELS_A_TICK - 1).key;
    } else {
      sweptTo = null;
      ledger.endClears();
    }
  }

  private void reread(Bytes key, HistoryEntry entry, long now) {
    Optional<Observation> label = observe(entry);
    if (!label.equals(Optional.of(HistoryRecords.observation(key, entry.getLabel())))) {
      store.remove(key);
      label.ifPresent(found -> putIfAbsent(found, entry, now));
    }
  }

  /** Takes rows that came before there was a time column, or before its format was known. */
  private void fill(Queue<Bytes> positions, long now) {
    for (int done = 0; done < LABELS_A_TICK && !positions.isEmpty(); done++) {
      sample
          .row(positions.remove())
          .filter(row -> rereading || row.admitted() > ledger.syncedAt)
          .map(this::entry)
          .ifPresent(entry -> observe(entry).ifPresent(label -> putIfAbsent(label, entry, now)));
    }
    if (positions.isEmpty()) {
      toFill = null;
      rereading = false;
      ledger.syncedAt = now;
      store.setHeader(HistoryRecords.header(timeline));
    }
  }

  /** What is there already came later, and may be a correction. */
  private void putIfAbsent(Observation label, HistoryEntry entry, long now) {
    if (!store.has(label)) {
      store.put(label, withLabel(entry, label), now);
    }
  }

  private Optional<Observation> observe(HistoryEntry entry) {
    byte[] key = entry.getKey() == null ? null : entry.getKey().getBytes(UTF_8);
    try {
      return Optional.of(timeline.observe(HistoryRecords.row(entry, timeline), key));
    } catch (BadRecordException noTime) {
      return Optional.empty(); // The fit reports such rows.
    }
  }

  private HistoryEntry entry(TrainingRow row) {
    return new HistoryEntry(
        Double.NaN,
        ++ledger.sequence,
        row.timestamp(),
        row.key(),
        row.upsert(),
        row.id(),
        ByteBuffer.wrap(row.cells()));
  }

  private static HistoryEntry withLabel(HistoryEntry entry, Observation label) {
    entry.put("label", label.label());
    return entry;
  }
}
