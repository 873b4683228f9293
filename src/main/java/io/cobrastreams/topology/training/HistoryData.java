package io.cobrastreams.topology.training;

import io.cobrastreams.avro.HistoryTally;
import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.promotion.NewLabels;
import io.cobrastreams.topology.labels.LabelHeaders;
import io.cobrastreams.topology.labels.LabelLog;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.apache.kafka.streams.state.KeyValueStore;

/** With a time column: the whole history, of whose partitions this task has only tallies. */
final class HistoryData implements TrainingData {

  private final KeyValueStore<String, byte[]> store;
  private final LabelLog log;
  private final int reading;
  private final List<HistoryTally> tallies = new ArrayList<>();

  HistoryData(KeyValueStore<String, byte[]> store, LabelLog log, TimeSpec timeline) {
    this.store = store;
    this.log = log;
    reading = LabelHeaders.hash(timeline);
    for (int partition = 0; partition < log.partitions(); partition++) {
      byte[] value = store.get(key(partition));
      tallies.add(
          value != null
                  && SampleRecords.read(SampleRecords.tallyKey(), value)
                      instanceof SampleChange.Tally stored
              ? stored.totals()
              : new HistoryTally(partition, 0L, 0L, 0L, 0L, 0));
    }
  }

  @Override
  public Effect apply(SampleChange change, long now) {
    if (!(change instanceof SampleChange.Tally tally)) {
      return new Effect(0, false);
    }
    HistoryTally after = tally.totals();
    HistoryTally before = tallies.set(after.getPartition(), after);
    store.put(key(after.getPartition()), SampleRecords.write(tally));
    return new Effect(
        Math.abs(after.getChanges() - before.getChanges()),
        after.getForgets() > before.getForgets());
  }

  @Override
  public boolean isWhole() {
    return tallies.stream().allMatch(tally -> tally.getReading() == reading);
  }

  @Override
  public long size() {
    return tallies.stream().mapToLong(HistoryTally::getLabels).sum();
  }

  /** Changes only add up, so their count tells the states of one history apart. */
  @Override
  public long fingerprint() {
    return tallies.stream().mapToLong(tally -> (tally.getSince() << 20) + tally.getChanges()).sum();
  }

  @Override
  public Callable<Candidate> fit(Fitter fitter, String fingerprint) {
    long labels = size();
    return () -> fitter.ofHistory(log, labels, fingerprint);
  }

  @Override
  public <T> Callable<T> onNewLabels(Fitter fitter, Function<NewLabels, T> work) {
    return () -> fitter.onLabelsOf(log, work);
  }

  private static String key(int partition) {
    return "tally/" + partition;
  }
}
