package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.RowNumbers;

/**
 * A row as a vector, in the user's units.
 *
 * @param place whose it is, when, and what it may know; {@link #NOWHERE} if the rows have no time
 */
public record Example(double[] features, double label, EntityTime place, Row source) {
  public static final EntityTime NOWHERE = new EntityTime("", 0, 0, 0, RowNumbers.NONE);

  public long time() {
    return place.time();
  }
}
