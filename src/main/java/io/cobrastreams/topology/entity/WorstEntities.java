package io.cobrastreams.topology.entity;

import java.util.List;
import java.util.stream.Stream;

/**
 * The entities that do worst against their naive forecasts, the worst first.
 *
 * @param compared how many had enough rows to tell
 * @param losing how many of those the naive forecast predicted better
 * @param complete whether all entities have been looked at
 */
public record WorstEntities(List<EntityError> worst, long compared, long losing, boolean complete) {
  static final WorstEntities NONE_YET = new WorstEntities(List.of(), 0, 0, false);

  private static final int LISTED = 10;

  static WorstEntities of(EntityError one) {
    return new WorstEntities(List.of(one), 1, one.ratio() > 1 ? 1 : 0, false);
  }

  WorstEntities and(WorstEntities others) {
    return new WorstEntities(
        Stream.concat(worst.stream(), others.worst.stream())
            .sorted(EntityError.WORST_FIRST)
            .limit(LISTED)
            .toList(),
        compared + others.compared,
        losing + others.losing,
        complete && others.complete);
  }

  WorstEntities completed() {
    return new WorstEntities(worst, compared, losing, true);
  }
}
