package io.cobrastreams.topology.entity;

import java.util.Comparator;

/**
 * The model's error on an entity's newest rows: an RMSE, or for classes a log loss.
 *
 * @param naive the naive forecast that did best on those rows
 */
public record EntityError(
    EntityName entity, int rows, double error, String naive, double naiveError) {
  static final Comparator<EntityError> WORST_FIRST =
      Comparator.comparingDouble(EntityError::ratio)
          .reversed()
          .thenComparing(each -> each.entity.key());

  double ratio() {
    return error == naiveError ? 1 : error / naiveError;
  }
}
