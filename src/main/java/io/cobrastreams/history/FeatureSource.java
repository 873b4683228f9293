package io.cobrastreams.history;

import java.util.List;
import java.util.function.Supplier;

/** Gives records their calendar and history features, wherever the labels are kept. */
public interface FeatureSource {
  /**
   * Whose a record is, and when it holds.
   *
   * @param offset the milliseconds by which its calendar is ahead of UTC
   * @param upTo the time of the newest labels that it may use
   */
  record EntityTime(String entity, long time, long offset, long upTo, RowNumbers numbers) {
    /** Returns this record with no label after a time. */
    public EntityTime knowingUpTo(long limit) {
      return new EntityTime(entity, time, offset, limit, numbers);
    }
  }

  /** Writes a record's features into a vector, and tells whether its entity had any label. */
  boolean write(EntityTime record, double[] vector, int offset);

  /** Returns a source for just these records, where fetching their labels together saves time. */
  default FeatureSource preparedFor(Supplier<List<EntityTime>> records) {
    return this;
  }
}
