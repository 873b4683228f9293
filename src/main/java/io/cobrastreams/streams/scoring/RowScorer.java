package io.cobrastreams.streams.scoring;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;

/** Scores the rows of a user's own stream, whose exception handler decides on a bad record. */
public final class RowScorer<K> extends ContextualFixedKeyProcessor<K, Row, Prediction> {
  private final Supplier<CobraModel> models;

  public RowScorer(Supplier<CobraModel> models) {
    this.models = models;
  }

  @Override
  public void process(FixedKeyRecord<K, Row> record) {
    if (record.value() != null) {
      FixedKeyRecord<K, Prediction> result = record.withValue(models.get().predict(record.value()));
      result.headers().remove(RecordDecoder.SCHEMA_HEADER);
      context().forward(result);
    }
  }
}
