package io.cobrastreams.topology.entity;

import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.Observation;

/**
 * An entity, as the page asks for it and as people read it.
 *
 * @param key the name by which its labels are kept
 */
public record EntityName(String key, String shown) {
  /** A list of names must fit one record. */
  private static final int LONGEST = 1000;

  /** Rows that name no entity have nothing in common. */
  static boolean isListed(Observation label) {
    return !label.entity().isEmpty() && label.writtenEntity().length() <= LONGEST;
  }

  static EntityName of(Observation label) {
    return new EntityName(label.entity(), EntityColumns.shown(label.writtenEntity()));
  }
}
