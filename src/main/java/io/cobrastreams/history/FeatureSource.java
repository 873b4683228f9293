package io.cobrastreams.history;

import java.util.List;
import java.util.function.Supplier;

/** Gives records their calendar and history features, wherever the labels are kept. */
public interface FeatureSource {
  /** Whose a record is, and when it holds. */
  record EntityTime(String entity, long time) {}

  /** Writes a record's features into a vector, and tells whether its entity had any label. */
  boolean write(String entity, long time, double[] vector, int offset);

  /** Returns a source for just these records, where fetching their labels together saves time. */
  default FeatureSource preparedFor(Supplier<List<EntityTime>> records) {
    return this;
  }
}
