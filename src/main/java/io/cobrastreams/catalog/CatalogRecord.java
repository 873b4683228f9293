package io.cobrastreams.catalog;

import io.cobrastreams.promotion.Comparison;
import org.jspecify.annotations.Nullable;

/** One record of the catalog's partition. With no value, it deletes its key. */
public record CatalogRecord(String key, byte @Nullable [] value) {
  /** Returns the record that tells every instance how the challenger does. */
  public static CatalogRecord of(Comparison comparison) {
    return new CatalogRecord(ModelRecords.COMPARISON_KEY, ModelRecords.write(comparison));
  }
}
