package io.cobrastreams.topology.history;

import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureTable;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Series;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The features of a model whose entities are shared among the scorers. A record in the stream goes
 * to its entity's partition and is given {@link #in} that. Any other asks for its labels.
 */
public final class PartitionedFeatures implements FeatureSource {
  /**
   * An answer has up to 76 KiB, or 332 with all numbers, so this bounds the heap that a large
   * request takes.
   */
  private static final int ASKED_AT_ONCE = 256;

  private final HistoryFeatures features;
  private final LabelReading reading;
  private final HistoryReplica sampled;
  private final FeatureSource ofSampled;
  private final LabelQuestions questions;

  PartitionedFeatures(
      HistoryFeatures features,
      LabelReading reading,
      HistoryReplica sampled,
      LabelQuestions questions) {
    this.features = features;
    this.reading = reading;
    this.sampled = sampled;
    this.questions = questions;
    ofSampled = features.from(sampled.history());
  }

  /** Returns a model's features if they are of this kind, and else null. */
  public static @Nullable PartitionedFeatures of(CobraModel model) {
    return model.scorer().features() instanceof PartitionedFeatures own ? own : null;
  }

  public int partitions() {
    return sampled.partitions();
  }

  public int partitionOf(String entity) {
    return LabelKeys.partition(LabelKeys.named('e', entity, 0).array(), sampled.partitions());
  }

  /** Returns the features of the records whose entities are in a partition. */
  public FeatureSource in(HistoryPartition partition) {
    return (record, vector, offset) ->
        features
            .from(sampled.history(), partition.series(reading, record.entity(), record.upTo()))
            .write(record, vector, offset);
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
    FeatureSource source =
        isAtHand(record.entity()) ? ofSampled : preparedFor(() -> List.of(record));
    return source.write(record, vector, offset);
  }

  @Override
  public FeatureSource preparedFor(Supplier<List<EntityTime>> records) {
    FeatureTable table = new FeatureTable(features);
    List<EntityTime> elsewhere = new ArrayList<>();
    for (EntityTime record : new LinkedHashSet<>(records.get())) {
      if (isAtHand(record.entity())) {
        table.add(record, ofSampled);
      } else {
        elsewhere.add(record);
      }
    }
    for (int from = 0; from < elsewhere.size(); from += ASKED_AT_ONCE) {
      questions
          .ask(
              reading,
              elsewhere.subList(from, Math.min(elsewhere.size(), from + ASKED_AT_ONCE)),
              sampled.partitions())
          .forEach((record, labels) -> table.add(record, features.from(sampled.history(), labels)));
    }
    return table;
  }

  LabelReading reading() {
    return reading;
  }

  private boolean isAtHand(String entity) {
    return entity.isEmpty() || sampled.has(entity);
  }
}
