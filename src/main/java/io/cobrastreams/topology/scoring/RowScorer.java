package io.cobrastreams.topology.scoring;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.topology.RecordKeys;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Scores the rows of a user's own stream, whose exception handler decides on a bad record. */
public final class RowScorer<K> extends ContextualFixedKeyProcessor<K, Row, Prediction> {
  private static final Logger LOG = LoggerFactory.getLogger(RowScorer.class);

  private final Supplier<CobraModel> models;
  private final RecordKeys keys = new RecordKeys();
  private final Sightings seen = new Sightings();
  private boolean warned;
  private HistorySnapshot stored = HistorySnapshot.EMPTY;
  private Set<String> storedEntities = Set.of();

  public RowScorer(Supplier<CobraModel> models) {
    this.models = models;
  }

  @Override
  public void process(FixedKeyRecord<K, Row> record) {
    if (record.value() == null) {
      return;
    }
    CobraModel model = models.get();
    if (model.countsActivity() && !warned) {
      warned = true;
      LOG.warn(
          "The model counts activity. In a stream of your own, a task knows only the records that it has scored since it started, and the training rows. Key the stream by the entity, or score through a Pipeline.");
    }
    Row row =
        model
            .timeline()
            .map(
                timeline ->
                    RecordKeys.stamped(
                        timeline,
                        model.asFitted(record.value()),
                        text(record.key(), model),
                        record.timestamp()))
            .orElse(record.value());
    FixedKeyRecord<K, Prediction> result =
        record.withValue(model.scoredBy(model.scorer().noting(row, seen)).predict(row));
    ValueHeaders.removeFrom(result.headers());
    context().forward(result);
  }

  /** A trainer reads the Long 7 from its bytes, but a model from a file knows it as "7". */
  private @Nullable String text(@Nullable K key, CobraModel model) {
    return key != null && !(key instanceof String) && entitiesOf(model).contains(key.toString())
        ? key.toString()
        : keys.text(RecordKeys.serialized(key));
  }

  @SuppressWarnings("ReferenceEquality") // To compare the labels would cost each record too much.
  private Set<String> entitiesOf(CobraModel model) {
    if (model.storedHistory() != stored) {
      stored = model.storedHistory();
      storedEntities = Set.copyOf(stored.entities());
    }
    return storedEntities;
  }
}
