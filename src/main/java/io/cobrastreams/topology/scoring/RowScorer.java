package io.cobrastreams.topology.scoring;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.topology.RecordKeys;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;

/** Scores the rows of a user's own stream, whose exception handler decides on a bad record. */
public final class RowScorer<K> extends ContextualFixedKeyProcessor<K, Row, Prediction> {
  private final Supplier<CobraModel> models;
  private final RecordKeys keys = new RecordKeys();

  public RowScorer(Supplier<CobraModel> models) {
    this.models = models;
  }

  @Override
  public void process(FixedKeyRecord<K, Row> record) {
    if (record.value() == null) {
      return;
    }
    CobraModel model = models.get();
    Row row =
        model
            .timeline()
            .map(
                timeline ->
                    RecordKeys.stamped(
                        timeline,
                        record.value(),
                        keys.text(RecordKeys.serialized(record.key())),
                        record.timestamp()))
            .orElse(record.value());
    FixedKeyRecord<K, Prediction> result = record.withValue(model.predict(row));
    result.headers().remove(RecordDecoder.SCHEMA_HEADER);
    context().forward(result);
  }
}
