package io.cobrastreams.topology.labels;

import io.cobrastreams.avro.HistoryTally;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.topology.StoreOwner;
import io.cobrastreams.topology.labels.LabelChanges.Kind;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Clear;
import io.cobrastreams.topology.rows.SampleChange.Delete;
import io.cobrastreams.topology.rows.SampleChange.Forget;
import io.cobrastreams.topology.rows.SampleChange.Tally;
import io.cobrastreams.topology.rows.SampleRecords;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one partition of the history, and tells the task that fits how much it has changed.
 *
 * <p>Work on the whole store could outlast a transaction, so each tick does a part of a sweep. That
 * clears rows, reads them by new settings, and drops the oldest. What is due follows from the
 * stores, so after a restart it is begun again.
 */
public final class LabelProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  /** The names of the two sinks that a topology must put below this processor. */
  public static final String TALLIES = "tallies";

  public static final String MOVED = "moved-labels";

  static final Duration TICK = Duration.ofMillis(100);
  static final int LABELS_A_TICK = 10_000;
  private static final Duration BETWEEN_SWEEPS = Duration.ofDays(1);

  private final Plan plan;
  private final ReplacedRows replaced;
  private final Retention retention;
  private final Row.Builder builder = Row.builder();

  private ProcessorContext<byte[], byte[]> context;
  private LabelStore store;
  private TimeSpec timeline;
  private LabelChanges changes;
  private boolean hasHeader;
  private boolean rereading;
  private boolean proven;
  private @Nullable Bytes sweptTo;
  private @Nullable HistoryTally told;

  /**
   * What all partitions share.
   *
   * @param served the serving model's timeline, whose fit has settled how times are written
   */
  public record Plan(
      TimeSpec configured, int sampleSize, LabelLog log, Supplier<Optional<TimeSpec>> served) {}

  @SuppressWarnings("NullAway.Init") // Kafka Streams calls init before anything else.
  LabelProcessor(Plan plan, ReplacedRows replaced, Retention retention) {
    this.plan = plan;
    this.replaced = replaced;
    this.retention = retention;
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(Plan plan) {
    ReplacedRows replaced = new ReplacedRows();
    // A cache would hold labels back from the scorers, but spares the index most of its writes.
    return StoreOwner.of(
        () -> new LabelProcessor(plan, replaced, new Retention(plan.sampleSize, plan.configured)),
        StoreOwner.onDisk(LabelStore.STORE),
        StoreOwner.onDisk(LabelStore.INDEX).withCachingEnabled());
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    this.context = context;
    KeyValueStore<Bytes, byte[]> labels = context.getStateStore(LabelStore.STORE);
    plan.log.attach(labels);
    store =
        new LabelStore(
            labels,
            context.getStateStore(LabelStore.INDEX),
            context.currentSystemTimeMs(),
            this::sendEchoes);
    readBy(
        store
            .header()
            .map(stored -> inFormat(TimeFormat.valueOf(stored.getTimeFormat())))
            .orElse(plan.configured));
    told = null;
    context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Kind kind = LabelChanges.kindOf(record.value());
    switch (kind) {
      case ADOPTED -> {
        store.endAdoption();
        tick(context.currentSystemTimeMs());
      }
      case REMOVE -> remove(LabelChanges.readRemoval(record.value()));
      default -> {
        LabelEntry entry =
            LabelEntry.read(ByteBuffer.wrap(record.value()).position(LabelChanges.LABEL_START));
        Bytes key = Bytes.wrap(record.key());
        if (SeriesNames.isEcho(LabelKeys.nameIn(record.key()))) {
          store.echo(key, kind == Kind.RETRACT ? null : entry);
        } else if (changes.made(record.value())) {
          change(kind, key, entry);
        } else {
          place(kind, reread(key, entry), entry);
        }
      }
    }
    store.totals.save();
  }

  private void change(Kind kind, Bytes key, LabelEntry entry) {
    long now = context.currentSystemTimeMs();
    if (rereading) {
      vacate(key);
    }
    if (kind == Kind.RETRACT) {
      store.remove(key);
    } else if (kind == Kind.ADOPT) {
      store.adopt(key, entry, now);
    } else if (!(kind == Kind.DEFAULT && store.holds(key))
        && store.put(key, entry, now)
        && kind == Kind.ADD) {
      replaced.add(now);
    }
  }

  /**
   * Moves a row that new settings place elsewhere. Another time zone puts it where the next still
   * lies, and that one where a third does, so all of those are lifted before any is put down.
   */
  private void vacate(Bytes key) {
    Map<WrittenLabel, LabelEntry> lifted = new LinkedHashMap<>();
    Bytes at = key;
    for (LabelEntry entry = store.get(at); entry != null; entry = store.get(at)) {
      WrittenLabel label = reread(at, entry);
      if (label.equals(entry.label(at))) {
        break;
      }
      store.remove(at);
      if (!store.totals.isCleared(entry)) {
        lifted.putIfAbsent(label, entry);
      }
      at = LabelKeys.of(label.asNumber());
    }
    lifted.forEach((label, entry) -> place(Kind.ADOPT, label, entry));
  }

  /** Under new settings a row may belong to another entity, and so to another partition. */
  private void place(Kind kind, WrittenLabel label, LabelEntry entry) {
    Bytes key = LabelKeys.of(label.asNumber());
    if (LabelKeys.partition(key.get(), plan.log.partitions()) == context.taskId().partition()) {
      change(kind, key, entry.with(label));
    } else {
      context.forward(
          changes.of(kind, label, entry.with(label), context.currentSystemTimeMs()), MOVED);
    }
  }

  private void sendEchoes(Bytes key, @Nullable LabelEntry was, @Nullable LabelEntry is) {
    // Keys that the settings no longer name lose their echoes when the rows are read anew.
    if (rereading || !timeline.keeping().by().isEmpty()) {
      changes
          .ofEchoes(key, was, is, context.currentSystemTimeMs())
          .forEach(echo -> context.forward(echo, MOVED));
    }
  }

  private WrittenLabel reread(Bytes key, LabelEntry entry) {
    return timeline.rewritten(entry.row(timeline, builder), LabelKeys.observation(key, 0));
  }

  private void remove(SampleChange change) {
    if (change instanceof Delete delete) {
      store.removeKey(delete.key(), delete.upsertsOnly());
    } else if (change instanceof Forget forget && store.removeKey(forget.key(), false)) {
      store.totals.forgets++;
    } else if (change instanceof Clear clear) {
      store.totals.begin(clear);
      store.totals.forgets++;
      sweptTo = null;
    }
  }

  private void tick(long now) {
    followServedFormat();
    if (store.totals.adopted && (sweptTo != null || isSweepDue(now))) {
      sweep(now);
      store.totals.save();
    }
    HistoryTotals totals = store.totals;
    if (totals.adopted && !rereading && !hasHeader) {
      store.setHeader(LabelHeaders.of(timeline));
      hasHeader = true;
    }
    boolean whole = hasHeader && !totals.isClearing();
    HistoryTally tally =
        new HistoryTally(
            context.taskId().partition(),
            totals.since,
            totals.labels,
            totals.changes,
            totals.forgets,
            whole ? LabelHeaders.hash(plan.configured) : 0);
    if (!tally.equals(told)) {
      context.forward(
          new Record<>(SampleRecords.tallyKey(), SampleRecords.write(new Tally(tally)), now),
          TALLIES);
      told = tally;
    }
    replaced.warnIfDue(now);
  }

  /** Sweeps grow rarer as the store grows, so that they cost each label a few reads at most. */
  private boolean isSweepDue(long now) {
    HistoryTotals totals = store.totals;
    boolean grown =
        totals.sequence - totals.sweptSequence > Math.max(plan.sampleSize, totals.labels / 2);
    return rereading
        || totals.isClearing()
        || (proven && (grown || now - totals.sweptAt > BETWEEN_SWEEPS.toMillis()));
  }

  private void followServedFormat() {
    Optional<TimeSpec> settled =
        plan.served
            .get()
            .filter(its -> LabelHeaders.serve(LabelHeaders.of(inFormat(its.format())), its))
            .map(its -> inFormat(its.format()));
    // Under a mistyped --entity all rows are one series, which must not be cut to size.
    proven = settled.isPresent();
    settled.filter(its -> !its.equals(timeline)).ifPresent(this::readBy);
  }

  private void readBy(TimeSpec next) {
    timeline = next;
    changes = new LabelChanges(next);
    hasHeader = store.header().equals(Optional.of(LabelHeaders.of(next)));
    rereading = !hasHeader && store.totals.labels > 0;
    sweptTo = null;
  }

  /** Returns the configured timeline, in this format unless the user has named one. */
  private TimeSpec inFormat(TimeFormat format) {
    return plan.configured.format() == TimeFormat.AUTO
        ? plan.configured.withFormat(format)
        : plan.configured;
  }

  private void sweep(long now) {
    Bytes upTo = sweptTo;
    if (upTo == null) {
      retention.reset();
      if (rereading && store.header().isPresent()) {
        store.setHeader(null);
      }
    }
    var part =
        store.labelsUpTo(upTo == null ? LabelKeys.AFTER_ALL_LABELS : upTo, LABELS_A_TICK + 1);
    part.stream()
        .limit(LABELS_A_TICK)
        .filter(stored -> !SeriesNames.isEcho(LabelKeys.nameIn(stored.key.get())))
        .forEach(stored -> look(stored.key, LabelEntry.read(stored.value), now));
    sweptTo = part.size() > LABELS_A_TICK ? part.get(LABELS_A_TICK).key : null;
    if (sweptTo == null) {
      turnTo(null, now);
      rereading &= store.totals.isClearing(); // A sweep that clears does nothing else.
      store.totals.endSweep(now);
    }
  }

  private void look(Bytes key, LabelEntry entry, long now) {
    WrittenLabel stored = entry.label(key);
    if (store.totals.isClearing()) {
      if (store.totals.isCleared(entry)) {
        store.remove(key);
      }
    } else if (rereading) {
      vacate(key);
    } else if (proven) {
      turnTo(stored.asNumber().entity(), now);
      if (retention.drops(stored.asNumber().time(), entry.admitted())) {
        store.remove(key);
      }
    }
  }

  private void turnTo(@Nullable String entity, long now) {
    retention.turnTo(entity, now).ifPresent(idle -> store.keysOf(idle).forEach(store::remove));
  }
}
