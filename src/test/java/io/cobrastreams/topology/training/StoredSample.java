package io.cobrastreams.topology.training;

import io.cobrastreams.feature.Row;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRows;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** The real sample, for the tests of a package that reads it. */
public final class StoredSample {
  private final SampleStore sample;

  public StoredSample(KeyValueStore<Bytes, byte[]> store, int rows) {
    sample = new SampleStore(store, rows, Long.MAX_VALUE);
  }

  public static byte[] cells(Row row) {
    return SampleRows.write(row);
  }

  public void apply(SampleChange change, long now) {
    sample.apply(change, now);
  }
}
