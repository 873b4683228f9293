package io.cobrastreams.model;

import io.cobrastreams.avro.StoredCategorical;
import io.cobrastreams.avro.StoredNumeric;
import io.cobrastreams.feature.Feature;
import java.util.List;

/** Maps each kind of feature to its Avro record and back. */
final class StoredFeatures {
  private StoredFeatures() {}

  static Object store(Feature feature) {
    if (feature instanceof Feature.Numeric f) {
      return new StoredNumeric(
          f.name(), f.median(), f.min(), f.max(), f.gaps(), f.gapWords(), f.edges(), f.shares());
    }
    Feature.Categorical f = (Feature.Categorical) feature;
    return new StoredCategorical(f.name(), f.levels(), f.shares());
  }

  static Feature restore(Object stored) {
    if (stored instanceof StoredNumeric f) {
      return new Feature.Numeric(
          f.getName(),
          f.getMedian(),
          f.getMin(),
          f.getMax(),
          f.getGaps(),
          List.copyOf(f.getGapWords()),
          List.copyOf(f.getEdges()),
          List.copyOf(f.getShares()));
    }
    StoredCategorical f = (StoredCategorical) stored;
    return new Feature.Categorical(f.getName(), f.getLevels(), f.getShares());
  }
}
