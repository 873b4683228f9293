package io.cobrastreams.topology.labels;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.HistoryTally;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.topology.labels.LabelChanges.Kind;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.rows.TrainingRow;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Queue;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;

/** Some partitions of the labels store and the adoption, on stores that outlive a restart. */
public final class LabelRig implements LabelLog {
  private final List<Task<byte[]>> tasks = new ArrayList<>();
  private final Task<SampleChange> fitting =
      new Task<>(0, "sample", "model", ReleasedHistory.STORE, ReleasedHistory.INDEX);
  private final Queue<Record<byte[], byte[]>> inTransit = new ArrayDeque<>();
  private final ReplacedRows replaced = new ReplacedRows();
  private LabelChanges changes;
  private long now = 1_700_000_000_000L;
  private long records;

  final Map<Integer, HistoryTally> tallies = new TreeMap<>();
  TimeSpec served;
  int kept = 1000;
  boolean appends;

  private static final class Task<V> {
    final MockProcessorContext<byte[], byte[]> context;
    Processor<byte[], V, byte[], byte[]> processor;

    Task(int partition, String... stores) {
      Properties config = new Properties();
      config.put(StreamsConfig.APPLICATION_ID_CONFIG, "rig");
      config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "localhost:1");
      context = new MockProcessorContext<>(config, new TaskId(0, partition), null);
      for (String name : stores) {
        Serde<?> keys = name.equals("model") ? Serdes.String() : Serdes.Bytes();
        MemoryStores.open(context, name, keys);
      }
    }

    KeyValueStore<Bytes, byte[]> store(String name) {
      return context.getStateStore(name);
    }
  }

  public LabelRig(int partitions) {
    IntStream.range(0, partitions)
        .forEach(partition -> tasks.add(new Task<>(partition, LabelStore.STORE, LabelStore.INDEX)));
  }

  /** Starts the processors, or starts them again. */
  public LabelRig start(TimeSpec timeline) {
    changes = new LabelChanges(timeline);
    LabelProcessor.Plan plan =
        new LabelProcessor.Plan(timeline, 10, this, () -> Optional.ofNullable(served));
    for (Task<byte[]> task : tasks) {
      task.processor =
          new LabelProcessor(plan, replaced, new Retention(kept, 4 * timeline.delay().toMillis()));
      task.context.setCurrentSystemTimeMs(now);
      task.processor.init(task.context);
    }
    fitting.processor =
        Adoption.supplier(new Adoption.Plan(timeline, appends, "sample", "model", true)).get();
    fitting.processor.init(fitting.context);
    return this;
  }

  /** Fills the stores of the release of format 2 as it left them. */
  LabelRig withReleasedHistory() {
    for (String store : List.of(ReleasedHistory.STORE, ReleasedHistory.INDEX)) {
      Fixtures.store(2, store).forEach(fitting.store(store)::put);
    }
    records = 100;
    return this;
  }

  /** Fills the one partition's stores as the release of format 3 left them. */
  LabelRig withReleasedLabels() {
    for (String store : List.of(LabelStore.STORE, LabelStore.INDEX)) {
      Fixtures.store(3, store).forEach(tasks.get(0).store(store)::put);
    }
    records = 100;
    now += Duration.ofMinutes(1).toMillis();
    return this;
  }

  /** Does some work, and loses what it wrote to the index, as a kill under at-least-once can. */
  void losingTheIndex(Runnable work) {
    List<KeyValueStore<Bytes, byte[]>> indexes =
        tasks.stream().map(task -> task.store(LabelStore.INDEX)).toList();
    Bytes first = Bytes.wrap(new byte[] {0});
    var before =
        indexes.stream()
            .map(index -> StoreScans.from(Integer.MAX_VALUE, index, first))
            .toList()
            .iterator();
    work.run();
    for (KeyValueStore<Bytes, byte[]> index : indexes) {
      StoreScans.from(Integer.MAX_VALUE, index, first).forEach(entry -> index.delete(entry.key));
      index.putAll(before.next());
    }
  }

  /** Puts a row into the sample, as a trainer without a time column does. */
  void sample(String key, Row row) {
    TrainingRow stored = stored(key, false, row).admittedAt(now, 0);
    fitting
        .store("sample")
        .put(
            Bytes.wrap(stored.position().toKey()),
            SampleRecords.write(new SampleChange.Put(stored)));
  }

  /** Sends a row. Its record's timestamp counts from 1. */
  public void append(String key, Row row) {
    append(Kind.ADD, key, row);
  }

  void append(Kind kind, String key, Row row) {
    send(changes.of(kind, stored(key, false, row), LabelChanges.sourceOf(key), ++now));
  }

  /** Makes a change as if an earlier trainer had left it on its way. */
  public void apply(SampleChange change) {
    fitting.context.setCurrentSystemTimeMs(++now);
    fitting.processor.process(new Record<>(null, change, now));
    collect(fitting);
    deliver();
  }

  TrainingRow stored(String key, boolean upsert, Row row) {
    return new TrainingRow(
        new RecordPosition(++records, 0, records),
        key,
        upsert,
        TrainingRow.NO_ID,
        -1,
        SampleRows.write(row));
  }

  void tick(Duration time) {
    now += time.toMillis();
    for (Task<?> task : Stream.concat(tasks.stream(), Stream.of(fitting)).toList()) {
      var ticks = task.context.scheduledPunctuators();
      if (!ticks.get(ticks.size() - 1).cancelled()) {
        task.context.setCurrentSystemTimeMs(now);
        ticks.get(ticks.size() - 1).getPunctuator().punctuate(now);
        collect(task);
      }
    }
    deliver();
  }

  public LabelRig settle() {
    IntStream.range(0, 10).forEach(tick -> tick(LabelProcessor.TICK));
    return this;
  }

  /** Returns the labels that have a time, by entity and time. */
  List<Observation> observations() {
    List<Observation> all = new ArrayList<>();
    read(
        (partition, key, value) -> {
          if (!key.equals(LabelKeys.HEADER)) {
            assertThat(LabelKeys.partition(key.get(), partitions())).isEqualTo(partition);
            all.add(LabelEntry.label(key, value).asNumber());
          }
        });
    return all.stream()
        .filter(label -> label.time() != TimeFormat.NONE)
        .sorted(Observation.BY_ENTITY)
        .toList();
  }

  List<Double> labels() {
    return observations().stream().map(Observation::label).toList();
  }

  boolean isKeptFor(TimeSpec timeline) {
    return tasks.stream()
        .map(task -> task.store(LabelStore.STORE).get(LabelKeys.HEADER))
        .allMatch(
            header ->
                header != null && LabelHeaders.read(header).equals(LabelHeaders.of(timeline)));
  }

  /** Tells whether nothing is left of any label: only the headers and totals of zero. */
  boolean isBare() {
    return tasks.stream()
        .allMatch(
            task ->
                task.store(LabelStore.STORE).approximateNumEntries() == 1
                    && task.store(LabelStore.INDEX).approximateNumEntries() == 1
                    && new HistoryTotals(task.store(LabelStore.INDEX), now).labels == 0);
  }

  @Override
  public int partitions() {
    return tasks.size();
  }

  @Override
  public List<Long> read(Changes reader) {
    for (int partition = 0; partition < partitions(); partition++) {
      for (var entry :
          StoreScans.from(
              Integer.MAX_VALUE, tasks.get(partition).store(LabelStore.STORE), LabelKeys.HEADER)) {
        reader.accept(partition, entry.key, entry.value);
      }
    }
    return List.of();
  }

  private void send(Record<byte[], byte[]> change) {
    inTransit.add(change);
    deliver();
  }

  private void deliver() {
    while (!inTransit.isEmpty()) {
      Record<byte[], byte[]> change = inTransit.remove();
      for (int partition :
          LabelChanges.PARTITIONER
              .partitions("", change.key(), change.value(), partitions())
              .orElseThrow()) {
        Task<byte[]> task = tasks.get(partition);
        task.context.setCurrentSystemTimeMs(now);
        task.processor.process(change);
        collect(task);
      }
    }
  }

  private void collect(Task<?> task) {
    for (var sent : task.context.forwarded()) {
      Record<byte[], byte[]> record = new Record<>(sent.record().key(), sent.record().value(), now);
      if (sent.childName().filter(LabelProcessor.TALLIES::equals).isPresent()) {
        HistoryTally tally =
            ((SampleChange.Tally) SampleRecords.read(record.key(), record.value())).totals();
        tallies.put(tally.getPartition(), tally);
      } else {
        inTransit.add(record);
      }
    }
    task.context.resetForwards();
  }
}
