package io.cobrastreams.topology.history;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleChange.Put;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.topology.training.SampleReader;
import io.cobrastreams.topology.training.StoredSample;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/** The history's processor beside a real sample, on stores that outlive it as in a restart. */
final class HistoryRig {
  private final MockProcessorContext<Void, Void> context = new MockProcessorContext<>();
  private final KeyValueStore<Bytes, byte[]> labels = store(HistoryStore.STORE);
  private final KeyValueStore<Bytes, byte[]> index = store(HistoryStore.INDEX);
  private final StoredSample sample = new StoredSample(store(SampleReader.STORE), 30);
  private Processor<byte[], SampleChange, Void, Void> processor;
  private long now = 1_700_000_000_000L;
  private long records;
  TimeSpec served;

  /** Starts the processor, or starts it again. */
  HistoryRig start(TimeSpec timeline, HistoryLimits limits) {
    processor =
        HistoryProcessor.supplier(timeline, () -> Optional.ofNullable(served), limits).get();
    processor.init(context);
    return this;
  }

  /** Fills the history's stores as an earlier release left them. The sample stays empty. */
  HistoryRig restore(Function<String, Map<Bytes, byte[]>> stores) {
    stores.apply(HistoryStore.STORE).forEach(labels::put);
    stores.apply(HistoryStore.INDEX).forEach(index::put);
    records = 100;
    now += 100;
    return this;
  }

  /** Goes on as a trainer without a time column. */
  void stop() {
    processor = null;
  }

  /** Returns a row as the next record brings it. Timestamps count from 1. */
  TrainingRow record(String key, boolean upsert, long id, Row row) {
    RecordPosition position = new RecordPosition(++records, 0, records);
    return new TrainingRow(position, key, upsert, id, -1, StoredSample.cells(row));
  }

  void append(String key, Row row) {
    apply(new Put(record(key, false, TrainingRow.NO_ID, row)));
  }

  void apply(SampleChange change) {
    context.setCurrentSystemTimeMs(++now);
    sample.apply(change, now);
    if (processor != null) {
      processor.process(new Record<>(null, change, now));
    }
  }

  void tick(Duration time) {
    now += time.toMillis();
    var ticks = context.scheduledPunctuators();
    ticks.get(ticks.size() - 1).getPunctuator().punctuate(now);
  }

  void settle() {
    for (int tick = 0; tick < 20; tick++) {
      tick(HistoryProcessor.TICK);
    }
  }

  List<Observation> observations() {
    List<Observation> all = new ArrayList<>();
    for (var label : StoreScans.first(Integer.MAX_VALUE, labels, HistoryRecords.ALL_LABELS)) {
      double value = HistoryRecords.readEntry(label.value).getLabel();
      all.add(HistoryRecords.observation(label.key, value));
    }
    return all;
  }

  /** Returns the labels by entity and time. */
  List<Double> labels() {
    return observations().stream().map(Observation::label).toList();
  }

  boolean isKeptFor(TimeSpec timeline) {
    byte[] header = labels.get(HistoryRecords.HEADER_KEY);
    return header != null
        && HistoryRecords.readHeader(header).equals(HistoryRecords.header(timeline));
  }

  /** Tells whether nothing is left of any label: only the header and a ledger of zeros. */
  boolean isBare() {
    Ledger ledger = new Ledger(index);
    return labels().isEmpty()
        && index.approximateNumEntries() == 1
        && ledger.labels == 0
        && ledger.entities == 0;
  }

  private KeyValueStore<Bytes, byte[]> store(String name) {
    KeyValueStore<Bytes, byte[]> store =
        Stores.keyValueStoreBuilder(
                Stores.inMemoryKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray())
            .withLoggingDisabled()
            .build();
    store.init(context.getStateStoreContext(), store);
    return store;
  }
}
