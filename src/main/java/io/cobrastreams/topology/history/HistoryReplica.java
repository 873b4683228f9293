package io.cobrastreams.topology.history;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.EntitySample;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.labels.ChangelogReader;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelHeaders;
import io.cobrastreams.topology.labels.LabelKeys;
import io.cobrastreams.topology.labels.ReleasedHistory;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Duplicates some entities' labels from a changelog into the heap. One thread at a time feeds it.
 */
final class HistoryReplica implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryReplica.class);

  /**
   * With its share of the means a label can take 300 bytes, and so these under a tenth of the heap.
   */
  private static final int HEAP_FOR_EACH_LABEL = 4000;

  private static final int FEWEST_ENTITIES = 32;

  private final LabelReading reading;
  private final Plan plan;
  private final History history;

  private final ChangelogReader changelog;
  private final long mostLabels;

  /** For each partition whose header has been seen, whether it is the wanted one. */
  private final Map<Integer, Boolean> headers = new ConcurrentHashMap<>();

  private final Map<String, Set<String>> spellings = new HashMap<>();
  private volatile @Nullable EntitySample copied;

  /** Which labels a replica copies. */
  enum Scope {
    NO_ENTITY,
    SAMPLED_ENTITIES,
    ALL_ENTITIES
  }

  /**
   * What makes one replica differ from another.
   *
   * @param released whether it reads the store of format 2
   * @param start a snapshot of the changelog to begin with, or an empty one
   */
  record Plan(Scope scope, EntitySample sample, boolean released, HistorySnapshot start) {}

  HistoryReplica(Cluster cluster, LabelReading reading, Plan plan) {
    this.reading = reading;
    this.plan = plan;
    history = new History(reading.timeline(), plan.sample, History.ROWS_KEPT);

    copied =
        switch (plan.scope) {
          case NO_ENTITY -> null;
          case SAMPLED_ENTITIES -> plan.sample;
          case ALL_ENTITIES -> new EntitySample(1, plan.sample.grain());
        };
    plan.start.forEach(history::add);
    reading.forEachHeld(
        label -> {
          if (has(label.entity())) {
            history.add(label);
          }
        });
    mostLabels =
        Math.max(2 * history.labels(), Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_LABEL);
    changelog =
        new ChangelogReader(
            cluster,
            plan.released ? ReleasedHistory.topic(cluster) : ChangelogReader.topic(cluster),
            plan.start.offsets());
  }

  History history() {
    return history;
  }

  boolean serves(LabelReading otherReading, Plan otherPlan) {
    return reading.isSameAs(otherReading) && plan.equals(otherPlan);
  }

  /** Tells whether an entity's labels are copied. Any thread may ask. */
  boolean has(String entity) {
    EntitySample sample = copied;
    return SeriesNames.isEntity(entity)
        ? sample != null && sample.contains(entity)
        : plan.scope == Scope.ALL_ENTITIES && reading.timeline().keeping().activity();
  }

  /** Returns the number of the changelog's partitions, or 0 while there is none. */
  int partitions() {
    return changelog.partitions();
  }

  /** Tells whether trainers keep labels by this history's columns. Any thread may ask. */
  boolean isKept() {
    // They did when the snapshot was taken.
    int known = plan.start.offsets().size() == partitions() ? partitions() : headers.size();
    return known > 0 && known == partitions() && !headers.containsValue(false);
  }

  /** Reads all that has been committed by now. */
  void catchUp() {
    changelog.catchUp(this::apply);
  }

  /** Waits a moment for news, and tells whether there is a changelog. */
  boolean poll() {
    return changelog.poll(this::apply);
  }

  private void apply(int partition, Bytes key, byte @Nullable [] stored) {
    if (key.equals(LabelKeys.HEADER)) {
      headers.put(
          partition,
          stored != null && LabelHeaders.serve(LabelHeaders.read(stored), reading.timeline()));
      return;
    }
    Observation identity = LabelKeys.observation(key, Double.NaN);
    if (!has(identity.entity())) {
      return;
    }
    byte[] value =
        stored != null && plan.released
            ? ReleasedHistory.upgraded(key, stored, reading.timeline())
            : stored;
    Observation label = value == null ? null : reading.of(LabelEntry.label(key, value));
    if (value == null || label == null) {
      history.remove(identity);
      spellings
          .getOrDefault(identity.entity(), Set.of())
          .forEach(name -> history.remove(identity.of(name)));
    } else {
      history.put(
          asTheModelKnowsIt(label),
          () -> LabelEntry.read(value).row(reading.timeline(), Row.builder()));
      narrowIfFull();
    }
  }

  /** Trainers keep all spellings of an entity together, and a model of format 2 has them apart. */
  private Observation asTheModelKnowsIt(Observation label) {
    if (!reading.timeline().conventions().released() || label.spelling().entity() == null) {
      return label;
    }
    spellings.computeIfAbsent(label.entity(), unused -> new HashSet<>()).add(label.writtenEntity());
    return label.of(label.writtenEntity());
  }

  /** A model that was fitted early in a backfill has sampled far too many of the entities. */
  private void narrowIfFull() {
    EntitySample sample = copied;
    if (plan.scope == Scope.SAMPLED_ENTITIES
        && sample != null
        && history.labels() > mostLabels
        && history.entities() > FEWEST_ENTITIES) {
      if (sample.equals(plan.sample)) {
        LOG.info(
            "The history has outgrown the serving model. Until the next, fewer entities give its means and its calibration.");
      }
      copied = sample.halved();
      history.retain(this::has);
    }
  }

  @Override
  public void close() {
    changelog.close();
  }
}
