package io.cobrastreams.topology.forecast;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.ForecastRecords;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.topology.StoreOwner;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.history.HistoryPartition;
import io.cobrastreams.topology.history.HistoryProcessor;
import io.cobrastreams.topology.labels.LabelKeys;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes one partition's labels and future rows, and renews its entities' forecasts in slices. A
 * record only marks its entity as stale, in the same transaction, so a task that moves knows what
 * is left to do.
 */
public final class ForecastProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
  /** Begins the key of a record that only says that an entity's labels in the heap have changed. */
  static final char NOTICE = 'n';

  private static final Logger LOG = LoggerFactory.getLogger(ForecastProcessor.class);
  private static final Duration BETWEEN_SLICES = Duration.ofMillis(50);

  /**
   * The future rows of an entity that has no forecast are kept this long after the last of them.
   */
  private static final Duration UNCLAIMED_ROWS_KEPT = Duration.ofDays(7);

  /** The caches of all partitions together take at most one part in so many of the heap. */
  private static final int HEAP_PARTS = 20;

  private final Wiring wiring;
  private final Plan plan;
  private final ThreadLocal<ThreadRest> rests;
  private final Set<String> warned = new HashSet<>();
  private HistoryPartition labels;
  private ForecastStore store;
  private Agenda agenda;
  private Sweep sweep;
  private @Nullable CobraModel serving;
  private @Nullable ModelInPartition model;
  private long revision;

  /**
   * What all partitions share.
   *
   * @param rules those of the forecasts topic
   * @param slice how long one partition may keep its thread
   */
  public record Plan(
      ForecastTopics topics,
      int partitions,
      TopicRules rules,
      Duration slice,
      Supplier<CobraModel> models) {
    /**
     * One thread may have all partitions, and must still commit long before a transaction times
     * out.
     */
    public Plan(
        ForecastTopics topics, int partitions, TopicRules rules, Supplier<CobraModel> models) {
      this(topics, partitions, rules, Duration.ofMillis(400).dividedBy(partitions), models);
    }
  }

  @SuppressWarnings("NullAway.Init") // The stores come with init.
  private ForecastProcessor(Wiring wiring, Plan plan, ThreadLocal<ThreadRest> rests) {
    this.rests = rests;
    this.wiring = wiring;
    this.plan = plan;
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      Wiring wiring, Plan plan) {
    ThreadLocal<ThreadRest> rests = ThreadLocal.withInitial(ThreadRest::new);
    return StoreOwner.of(
        () -> new ForecastProcessor(wiring, plan, rests),
        HistoryProcessor.newStore(wiring.settings().guarantee()),
        StoreOwner.onDisk(ForecastStore.STORE));
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    super.init(context);
    labels =
        new HistoryPartition(
            context.getStateStore(HistoryProcessor.store()),
            Runtime.getRuntime().maxMemory() / HEAP_PARTS / plan.partitions);
    store = new ForecastStore(context.getStateStore(ForecastStore.STORE));
    agenda = new Agenda(context.currentSystemTimeMs());
    sweep = new Sweep(store);
    serving = null;
    context.schedule(BETWEEN_SLICES, PunctuationType.WALL_CLOCK_TIME, this::work);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Bytes key = Bytes.wrap(record.key());
    if (key.equals(LabelKeys.HEADER) || !SeriesNames.isEntity(LabelKeys.nameIn(record.key()))) {
      return;
    }
    String entity = LabelKeys.nameIn(record.key());
    ForecastEntry entry = store.entry(entity);
    long now = context().currentSystemTimeMs();
    if (record.key()[0] == ForecastStore.FUTURE) {
      // A stale entity may have lost its newest label.
      if (entry.stale() || ForecastStore.timeIn(key) > entry.origin()) {
        store.put(entity, entry.staleWith(addFuture(entity, entry, key, record.value()), now));
        agenda.rowCame(entity, now);
      }
      return;
    }
    if (!entry.stale()) {
      store.put(entity, entry.staleWith(entry.futureRows(), now));
    }
    if (record.key()[0] != NOTICE) {
      labels.apply(key, record.value(), now);
    }
    agenda.labelCame(entity, now);
  }

  /** Returns how many rows the entity has then. */
  private int addFuture(String entity, ForecastEntry entry, Bytes key, byte[] row) {
    int rows = entry.futureRows() + (store.putFuture(key, row) ? 1 : 0);
    if (rows <= ForecastStore.MOST_FUTURE_ROWS) {
      return rows;
    }
    warn(
        entity,
        "keeps only its latest " + ForecastStore.MOST_FUTURE_ROWS + " rows of future columns",
        "");
    return rows - store.dropFuture(entity, Long.MAX_VALUE, 1);
  }

  private void work(long now) {
    if (!agenda.startsSlice(now, rests.get())) {
      return;
    }
    follow(now);
    long start = System.nanoTime();
    long slice = plan.slice.toNanos();
    Map<String, ForecastEntry> entries;
    do {
      entries = sweep.next(now, this::ownEntities);
      entries.forEach((entity, entry) -> inspect(entity, entry, now));
    } while (!entries.isEmpty() && System.nanoTime() - start < slice / 2);
    Optional<Agenda.Turn> due;
    do {
      due = agenda.next(now);
      due.ifPresent(turn -> renew(turn, now));
    } while (due.isPresent() && System.nanoTime() - start < slice);
    rests.get().after(now, Duration.ofNanos(System.nanoTime() - start).toMillis());
  }

  @SuppressWarnings("ReferenceEquality") // The follower hands over the same instance until a swap.
  private void follow(long now) {
    CobraModel latest = plan.models.get();
    if (latest != serving) {
      serving = latest;
      model =
          latest.hasHorizon()
              ? new ModelInPartition(latest, labels, wiring.settings().formats().output())
              : null;
      warned.clear();
      sweep.changed(now);
    }
    if (model != null && model.revision() != revision) {
      revision = model.revision();
      sweep.changed(now);
    }
  }

  private List<String> ownEntities() {
    int here = context().taskId().partition();
    return model == null
        ? List.of()
        : model.ownEntities().stream()
            .filter(
                entity ->
                    LabelKeys.partition(LabelKeys.named(NOTICE, entity, 0).array(), plan.partitions)
                        == here)
            .toList();
  }

  private void inspect(String entity, ForecastEntry entry, long now) {
    if (agenda.has(entity)) {
      return;
    }
    if (entry.stale() || (model == null ? entry.isPublished() : !model.agreesWith(entity, entry))) {
      agenda.add(entity, now);
    } else if (entry.basis() == 0
        && entry.futureRows() > 0
        && now - entry.touched() > UNCLAIMED_ROWS_KEPT.toMillis()) {
      store.forget(entity);
    }
  }

  private void renew(Agenda.Turn turn, long now) {
    String entity = turn.entity();
    ModelInPartition by = model;
    if (by != null && by.isBlindTo(entity)) {
      return;
    }
    ForecastEntry before = store.entry(entity);
    Optional<Long> origin = by == null ? Optional.empty() : by.origin(entity);
    ForecastEntry after =
        by == null || origin.isEmpty()
            ? before.withdrawn()
            : publish(by, entity, origin.get(), before, now);
    if (before.isPublished() && !before.key().equals(after.key())) {
      context().forward(record(before.key(), null, now));
    }
    if (after.isPublished()) {
      wiring.listener().forecastRenewed(turn.waited());
    } else if (origin.isPresent()) {
      wiring.listener().forecastFailed();
    }
    if (origin.isEmpty() && after.futureRows() == 0) {
      store.forget(entity);
    } else {
      store.put(entity, after);
    }
  }

  /**
   * Writes an entity's forecast unless the topic has that very record, and returns its new entry.
   */
  private ForecastEntry publish(
      ModelInPartition by, String entity, long origin, ForecastEntry before, long now) {
    // Taken first, so that a calibration which changes meanwhile is seen to differ.
    long basis = by.basis(entity, origin);
    NavigableMap<Long, Row> future = new TreeMap<>();
    if (before.futureRows() > 0) {
      store.dropFuture(entity, origin, Integer.MAX_VALUE);
      future = store.future(entity);
    }
    Record<byte[], byte[]> record =
        forecast(by, entity, future)
            .flatMap(forecast -> encoded(entity, by.keyOf(forecast), forecast, now))
            .orElse(null);
    long digest = record == null ? 0 : ForecastEntry.digestOf(record.value());
    if (record != null && digest != before.digest()) {
      context().forward(record);
    }
    String key = record == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
    return new ForecastEntry(false, future.size(), before.touched(), origin, basis, digest, key);
  }

  private Optional<Forecast> forecast(
      ModelInPartition by, String entity, NavigableMap<Long, Row> future) {
    try {
      return by.forecast(entity, future);
    } catch (StreamsException e) {
      throw e;
    } catch (RuntimeException e) {
      // A model that throws on one entity would throw on it again after every restart.
      warn(entity, "has no forecast, since the model failed on it", " " + e);
      return Optional.empty();
    }
  }

  private Optional<Record<byte[], byte[]>> encoded(
      String entity, String key, Forecast forecast, long now) {
    byte[] value =
        wiring
            .registry()
            .await(
                () ->
                    ForecastRecords.write(
                        forecast, wiring.settings().formats(), plan.topics.forecasts()));
    Optional<Record<byte[], byte[]>> record =
        Optional.of(record(key, value, now)).filter(plan.rules::fits);
    if (record.isEmpty()) {
      warn(
          entity,
          "has no forecast, since it is over the max.message.bytes of " + plan.topics.forecasts(),
          "");
    }
    return record;
  }

  private static Record<byte[], byte[]> record(String key, byte @Nullable [] value, long now) {
    return new Record<>(key.getBytes(StandardCharsets.UTF_8), value, now);
  }

  /** Says each kind of trouble once for a model and a partition. */
  private void warn(String entity, String trouble, String detail) {
    if (warned.add(trouble)) {
      LOG.warn(
          "The series {} {}. Others may be alike.{}",
          Cells.quote(EntityColumns.shown(entity)),
          trouble,
          detail);
    }
  }
}
