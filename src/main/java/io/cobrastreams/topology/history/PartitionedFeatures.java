package io.cobrastreams.topology.history;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureTable;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesSource;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.topology.history.LabelQuestions.Wanted;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The features of a model whose series are shared among the scorers. A record in the stream goes to
 * their partitions, on a {@link Tour}. Any other asks for them.
 */
public final class PartitionedFeatures implements FeatureSource {
  /** An answer has up to 76 KiB, or 800 with all numbers and keys. This bounds a request's heap. */
  private static final int ASKED_AT_ONCE = 256;

  private final HistorySpec spec;
  private final LabelReading reading;
  private final HistoryReplica sampled;
  private final LabelQuestions questions;

  PartitionedFeatures(
      HistorySpec spec, LabelReading reading, HistoryReplica sampled, LabelQuestions questions) {
    this.spec = spec;
    this.reading = reading;
    this.sampled = sampled;
    this.questions = questions;
  }

  /** Returns a model's features if they are of this kind, and else null. */
  public static @Nullable PartitionedFeatures of(CobraModel model) {
    return model.scorer().features() instanceof PartitionedFeatures own ? own : null;
  }

  public int partitions() {
    return sampled.partitions();
  }

  public int partitionOf(String series) {
    return LabelKeys.partition(series, sampled.partitions());
  }

  /** Returns the newest labels of an entity that is in a partition. */
  public Series labelsIn(HistoryPartition partition, String entity) {
    return partition.series(reading, entity, Long.MAX_VALUE);
  }

  /** Returns the entities of which the model brings labels that the trainers may not have. */
  public List<String> heldEntities() {
    return reading.heldEntities();
  }

  @Override
  public boolean write(EntityTime record, double[] vector, int offset) {
    return preparedFor(() -> List.of(record)).write(record, vector, offset);
  }

  @Override
  public FeatureSource preparedFor(Supplier<List<EntityTime>> records) {
    int width = spec.derivedNames().size();
    FeatureTable table = new FeatureTable(width);
    List<EntityTime> waiting = new ArrayList<>();
    Set<Wanted> wanted = new HashSet<>();
    // The sample may shrink between the two runs.
    Map<String, Boolean> copied = new HashMap<>();
    Predicate<String> atHand = entity -> copied.computeIfAbsent(entity, sampled::has);
    // A dry run tells which series a record reads.
    FeatureSource asking =
        from(
            (name, upTo) -> {
              wanted.add(new Wanted(name, upTo));
              return new Series();
            },
            atHand);
    for (Iterator<EntityTime> all = new LinkedHashSet<>(records.get()).iterator();
        all.hasNext(); ) {
      EntityTime record = all.next();
      table.add(record, asking);
      if (!wanted.isEmpty()) {
        waiting.add(record);
      }
      if (wanted.size() >= ASKED_AT_ONCE || (!all.hasNext() && !wanted.isEmpty())) {
        Map<Wanted, Series> answers = questions.ask(reading, wanted, sampled.partitions());
        FeatureSource answered =
            from(
                (name, upTo) -> Objects.requireNonNull(answers.get(new Wanted(name, upTo))),
                atHand);
        waiting.forEach(each -> table.add(each, answered));
        waiting.clear();
        wanted.clear();
      }
    }
    return table;
  }

  HistorySpec spec() {
    return spec;
  }

  LabelReading reading() {
    return reading;
  }

  SeriesSource seriesIn(HistoryPartition partition) {
    return (name, upTo) -> partition.series(reading, name, upTo);
  }

  /** Returns the features of history alone, given the labels of entities that have a name. */
  FeatureSource ofLabels(SeriesSource named) {
    return (record, vector, offset) ->
        spec.features()
            .from(
                sampled.history(),
                (record.entity().isEmpty() ? sampled.history().source() : named)
                    .upTo(record.entity(), record.upTo()))
            .write(record, vector, offset);
  }

  private FeatureSource from(SeriesSource elsewhere, Predicate<String> atHand) {
    return spec.activity()
        .after(
            ofLabels(
                (name, upTo) ->
                    (atHand.test(name) ? sampled.history().source() : elsewhere).upTo(name, upTo)),
            Activity.Sources.of(elsewhere));
  }
}
