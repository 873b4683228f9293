package io.cobrastreams.topology.training;

import io.cobrastreams.feature.Row;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRecords;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.rows.TrainingRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** Reads the sample, for another step of the trainer's task. */
public final class SampleReader {
  public static final String STORE = SampleStore.STORE;

  private final ReadOnlyKeyValueStore<Bytes, byte[]> store;

  public SampleReader(ReadOnlyKeyValueStore<Bytes, byte[]> store) {
    this.store = store;
  }

  /** Decodes what {@link TrainingRow#cells} returned. */
  public static Row cells(byte[] stored) {
    return SampleRows.read(stored, Row.builder());
  }

  /** Returns the rows' keys. */
  public List<Bytes> newestFirst() {
    List<Bytes> keys = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> rows = store.reverseAll()) {
      rows.forEachRemaining(row -> keys.add(row.key));
    }
    return keys;
  }

  /** Returns a row, unless it has left the sample. */
  public Optional<TrainingRow> row(Bytes key) {
    byte[] value = store.get(key);
    return value != null && SampleRecords.read(key.get(), value) instanceof SampleChange.Put put
        ? Optional.of(put.row())
        : Optional.empty();
  }
}
