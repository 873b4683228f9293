package io.cobrastreams.topology.labels;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryLedger;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Spelling;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.kafka.Application;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.streams.Cluster;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The history store of format 2, which had one partition. Nothing writes it any more: trainers
 * adopt its rows, and until they have, scorers read it. Its keys are {@link LabelKeys} too.
 */
public final class ReleasedHistory {
  static final String STORE = "history";
  static final String INDEX = "history-index";

  private static final StoredFormat<HistoryEntry> ENTRY = new StoredFormat<>(HistoryEntry::new);
  private static final StoredFormat<HistoryLedger> LEDGER = new StoredFormat<>(HistoryLedger::new);
  private static final Bytes LEDGER_KEY = Bytes.wrap(new byte[] {'z'});

  private ReleasedHistory() {}

  public static String topic(Cluster cluster) {
    return Application.id(cluster, "training") + "-" + STORE + "-changelog";
  }

  /** Returns a stored label as the labels store would hold it. */
  public static byte[] upgraded(Bytes key, byte[] value, TimeSpec timeline) {
    LabelEntry entry = read(value);
    Row row = entry.row(timeline, Row.builder());
    return entry.with(timeline.written(row, LabelKeys.observation(key, 0).source())).write();
  }

  static LabelEntry read(byte[] value) {
    HistoryEntry old = ENTRY.read(value, "A label of the history");
    return new LabelEntry(
        old.getLabel(),
        0,
        Spelling.PLAIN,
        old.getSequence(),
        0,
        old.getTimestamp(),
        old.getUpsert(),
        old.getKey(),
        Utils.toArray(old.getRow()));
  }

  /** Tells the rows that a clear had not yet reached when the last trainer stopped. */
  static Predicate<LabelEntry> cleared(KeyValueStore<Bytes, byte[]> index) {
    byte[] ledger = index.get(LEDGER_KEY);
    List<Long> clears =
        ledger == null ? List.of() : LEDGER.read(ledger, "The index of the history").getClears();
    return entry ->
        IntStream.iterate(0, at -> at < clears.size(), at -> at + 3)
            .anyMatch(
                at ->
                    entry.timestamp() >= clears.get(at)
                        && entry.timestamp() <= clears.get(at + 1)
                        && entry.sequence() <= clears.get(at + 2));
  }
}
