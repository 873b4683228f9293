package io.cobrastreams.topology.entity;

import io.cobrastreams.history.Observation;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.serving.HistoryUnavailableException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Walks over this trainer's entities and keeps the worst of each partition. It works only while
 * someone asks, and holds no more than its lists, however many entities there are.
 */
final class EntityRanking {
  private static final Logger LOG = LoggerFactory.getLogger(EntityRanking.class);
  private static final Duration INTEREST_LASTS = Duration.ofMinutes(2);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);
  private static final Duration SHORTEST_REST = Duration.ofSeconds(5);

  /** A partition rests for so many times the work of its last walk, and of its fellows'. */
  private static final int REST_FACTOR = 4;

  private static final int ENTITIES_AT_ONCE = 100;

  private final OwnPartitions own;
  private final Map<Integer, Walk> walks = new ConcurrentHashMap<>();

  /** One partition's progress. Only the list and the time of asking are shared among threads. */
  private static final class Walk {
    volatile WorstEntities list = WorstEntities.NONE_YET;
    volatile Instant asked = Instant.now();
    WorstEntities soFar = WorstEntities.NONE_YET;
    Instant restsUntil = Instant.EPOCH;
    long nanos;
    @Nullable Observation last;
    @Nullable Observation lastJudged;

    boolean isWanted(Instant now) {
      return now.isBefore(asked.plus(INTEREST_LASTS));
    }

    boolean isDue(Instant now) {
      return now.isAfter(restsUntil) && isWanted(now);
    }
  }

  EntityRanking(OwnPartitions own) {
    this.own = own;
  }

  /** Returns a partition's last whole list, or else the first as far as it has come. */
  WorstEntities of(int partition) {
    // A list that nobody has asked for lately may be that of another model.
    Walk walk =
        walks.compute(
            partition,
            (unused, old) -> old != null && old.isWanted(Instant.now()) ? old : new Walk());
    walk.asked = Instant.now();
    return walk.list;
  }

  /** Works until the thread is interrupted. */
  void run() {
    while (!Thread.currentThread().isInterrupted()) {
      boolean worked = false;
      for (Map.Entry<Integer, Walk> each : walks.entrySet()) {
        worked |= each.getValue().isDue(Instant.now()) && advance(each.getKey(), each.getValue());
      }
      if (!worked) {
        LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
      }
    }
  }

  private boolean advance(int partition, Walk walk) {
    long start = System.nanoTime();
    Optional<Boolean> ended;
    try {
      ended = own.read(partition, (model, store) -> judgeSome(model, store, walk));
    } catch (HistoryUnavailableException e) {
      // Without the scorers no entity can be judged, and the list must not pass for complete.
      walk.last = walk.lastJudged;
      return false;
    } catch (RuntimeException e) {
      // A list on a page is no reason to stop the pipeline. The walk goes on after that entity.
      LOG.debug("An entity could not be compared with the naive forecast.", e);
      return false;
    }
    walk.nanos += System.nanoTime() - start;
    if (ended.orElse(false)) {
      walk.list = walk.soFar.completed();
      walk.restsUntil =
          Instant.now().plus(SHORTEST_REST).plusNanos(walk.nanos * REST_FACTOR * walks.size());
      walk.soFar = WorstEntities.NONE_YET;
      walk.last = null;
      walk.nanos = 0;
    } else if (!walk.list.complete()) {
      walk.list = walk.soFar;
    }
    return ended.isPresent();
  }

  /** Tells whether it has reached the partition's end. */
  private static boolean judgeSome(CobraModel model, StoredEntities store, Walk walk) {
    for (int done = 0; done < ENTITIES_AT_ONCE && !Thread.currentThread().isInterrupted(); done++) {
      Optional<Observation> next = walk.last == null ? store.first() : store.after(walk.last);
      if (next.isEmpty()) {
        return true;
      }
      walk.lastJudged = walk.last;
      walk.last = next.get();
      if (EntityName.isListed(next.get())) {
        EntityReplay.rank(model, store, next.get().entity())
            .ifPresent(error -> walk.soFar = walk.soFar.and(WorstEntities.of(error)));
      }
    }
    return false;
  }
}
