package io.cobrastreams.topology.labels;

import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.History;
import io.cobrastreams.history.TimeSpec;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Which labels a partition lets go. It is shown each entity's labels from the newest back, so it
 * needs no count in the store.
 */
final class Retention {
  /** A yearly season needs an entity to last over a year. */
  static final Duration IDLE = Duration.ofDays(400);

  /** One entity may fill the live matrix alone, whose oldest row has labels of its own to read. */
  private static final int FEWEST_KEPT = 4 * History.LABELS_READ;

  /** A fit tests on rows a delay after those that it learns from, whose labels lie a delay back. */
  private static final int DELAYS_KEPT = 4;

  private final int kept;
  private final long margin;

  private @Nullable String entity;
  private int seen;
  private long oldestKept;
  private long lastArrival;

  Retention(int sampleSize, TimeSpec timeline) {
    this(Math.max(FEWEST_KEPT, sampleSize), DELAYS_KEPT * timeline.delay().toMillis());
  }

  /** Keeps so many labels of an entity, and those of so many milliseconds before them. */
  Retention(int kept, long margin) {
    this.kept = kept;
    this.margin = margin;
  }

  /** Moves on to an entity, or with null to none. Returns the one before, if that has been idle. */
  Optional<String> turnTo(@Nullable String next, long now) {
    if (Objects.equals(entity, next)) {
      return Optional.empty();
    }
    Optional<String> idle =
        Optional.ofNullable(entity).filter(unused -> lastArrival < now - IDLE.toMillis());
    entity = next;
    seen = 0;
    oldestKept = Long.MIN_VALUE;
    lastArrival = Long.MIN_VALUE;
    return idle;
  }

  /** Tells whether the entity's next older label is to go. */
  boolean drops(long time, long admitted) {
    lastArrival = Math.max(lastArrival, admitted);
    if (++seen == kept && time != TimeFormat.NONE) {
      oldestKept = time - margin;
    }
    return time < oldestKept;
  }

  /** Starts from no entity. */
  void reset() {
    entity = null;
  }
}
