package io.cobrastreams.topology.rows;

import io.cobrastreams.feature.Row;
import org.jspecify.annotations.Nullable;

/**
 * A labelled row with its key and time, on its whole way from the topic to the fit.
 *
 * @param key the record's key as text, or null if it had none
 * @param upsert whether the row replaces all earlier rows of its key
 * @param id unless it is {@link #NO_ID}, the row replaces an earlier one with the same id
 * @param admitted when the sample took the row. This tells which models have seen it, as the
 *     record's timestamp cannot: a producer may set that to anything.
 * @param cells the row as it is stored, which takes far less memory than a {@link Row}
 * @param evictions how many rows the sample had evicted when it took this one, or spared it
 * @param spared whether the row is too old for the sample, and stays for its rare class
 */
public record TrainingRow(
    RecordPosition position,
    @Nullable String key,
    boolean upsert,
    long id,
    long admitted,
    byte[] cells,
    long evictions,
    boolean spared) {
  /** The id of a row that is no version of another. */
  public static final long NO_ID = 0;

  public static final long NOT_ADMITTED = -1;

  /** Makes a row that has not been near an eviction. */
  public TrainingRow(
      RecordPosition position,
      @Nullable String key,
      boolean upsert,
      long id,
      long admitted,
      byte[] cells) {
    this(position, key, upsert, id, admitted, cells, 0, false);
  }

  /** Returns the record's timestamp. */
  public long timestamp() {
    return position.timestamp();
  }

  /** Decodes the cells. Rows that come from one builder share their names. */
  public Row row(Row.Builder builder) {
    return SampleRows.read(cells, builder);
  }

  public TrainingRow admittedAt(long time, long evicted) {
    return new TrainingRow(position, key, upsert, id, time, cells, evicted, false);
  }

  public TrainingRow sparedAt(long evicted) {
    return new TrainingRow(position, key, upsert, id, admitted, cells, evicted, true);
  }
}
