package io.cobrastreams.topology.forecast;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Which entities wait for a new forecast, and when their turn comes. Times are in milliseconds. */
final class Agenda {
  /**
   * An entity waits this long for the rest of its news, and a partition for the rest of its labels.
   */
  private static final long QUIET = 1000;

  /** While labels keep coming, as in a backfill, an entity is forecast at most this often. */
  private static final long PATIENCE = 10_000;

  private final Map<String, Long> waitingSince = new LinkedHashMap<>();
  private long lastLabel;
  private long lastRecord;
  private long lastSlice;

  /** An entity whose turn has come. */
  record Turn(String entity, Duration waited) {}

  Agenda(long now) {
    lastLabel = now;
  }

  void labelCame(String entity, long now) {
    lastLabel = now;
    rowCame(entity, now);
  }

  void rowCame(String entity, long now) {
    lastRecord = now;
    waitingSince.putIfAbsent(entity, now);
  }

  /** Adds an entity of which no further news is expected. */
  void add(String entity, long now) {
    waitingSince.putIfAbsent(entity, now - QUIET);
  }

  boolean has(String entity) {
    return waitingSince.containsKey(entity);
  }

  /**
   * Starts a slice of work, unless records are coming and have not had their share of the thread.
   * Other partitions may take every such turn, so one is due each second in any case.
   */
  boolean startsSlice(long now, ThreadRest rest) {
    if (now - lastRecord < QUIET && now - lastSlice < QUIET && !rest.isOver(now)) {
      return false;
    }
    lastSlice = now;
    return true;
  }

  /** Takes the entity that has waited longest off the agenda, if its turn has come. */
  Optional<Turn> next(long now) {
    long wait = now - lastLabel >= QUIET ? QUIET : PATIENCE;
    Optional<Turn> first =
        waitingSince.entrySet().stream()
            .findFirst()
            .filter(each -> now - each.getValue() >= wait)
            .map(each -> new Turn(each.getKey(), Duration.ofMillis(now - each.getValue())));
    first.ifPresent(turn -> waitingSince.remove(turn.entity));
    return first;
  }
}
