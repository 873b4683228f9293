package io.cobrastreams.topology.entity;

import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;

/**
 * An entity, as the page asks for it and as people read it.
 *
 * @param key the name by which its labels are kept
 */
public record EntityName(String key, String shown) {
  /** A list of names must fit one record. */
  private static final int LONGEST = 1000;

  /** Rows that name no entity have nothing in common, and the store has other series too. */
  static boolean isListed(Observation label) {
    return !label.entity().isEmpty()
        && SeriesNames.isEntity(label.entity())
        && label.writtenEntity().length() <= LONGEST;
  }

  static EntityName of(Observation label) {
    return new EntityName(label.entity(), EntityColumns.shown(label.writtenEntity()));
  }
}
