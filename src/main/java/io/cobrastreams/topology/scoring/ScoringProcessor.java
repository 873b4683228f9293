package io.cobrastreams.topology.scoring;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** The hot path: no store, and one read of the model for each record. */
public final class ScoringProcessor extends RowProcessor {
  private final Supplier<CobraModel> models;
  private final PredictionEncoder encoder;
  private final ExplanationWarnings warnings;

  private ScoringProcessor(
      Wiring wiring, Supplier<CobraModel> models, ExplanationWarnings warnings) {
    super(wiring);
    this.warnings = warnings;
    this.models = models;
    encoder = wiring.settings().formats().newEncoder(wiring.topics().predictions());
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      Wiring wiring, Supplier<CobraModel> models) {
    ExplanationWarnings warnings = new ExplanationWarnings(wiring.settings().formats());
    return () -> new ScoringProcessor(wiring, models, warnings);
  }

  @Override
  protected @Nullable Record<byte[], byte[]> resultOf(Record<byte[], byte[]> record) {
    long start = System.nanoTime();
    Row decoded = decode(record);
    if (decoded == null) {
      return null;
    }
    CobraModel model = models.get();
    Row row = stamped(model.timeline().orElse(null), decoded, record.key(), record.timestamp());
    Prediction prediction = predict(model, row);
    Record<byte[], byte[]> result =
        wiring
            .predictionRules()
            .timely(
                record.withValue(wiring.registry().await(() -> encoder.encode(prediction))),
                context().currentSystemTimeMs());
    result.headers().remove(RecordDecoder.SCHEMA_HEADER);
    requireAcceptable(result);
    wiring.listener().scored(row, prediction, model, System.nanoTime() - start, record.timestamp());
    return result;
  }

  private void requireAcceptable(Record<byte[], byte[]> result) {
    TopicRules rules = wiring.predictionRules();
    if (!rules.fits(result)) {
      throw new BadRecordException(
          Reason.TOO_LARGE,
          "With the record's key and headers, the prediction is over the %d bytes that %s takes."
              .formatted(rules.recordLimit(), wiring.topics().predictions()));
    }
    if (rules.needsKey() && result.key() == null) {
      throw new BadRecordException(
          Reason.MISSING_KEY,
          "The record has no key, and %s needs one because it is compacted."
              .formatted(wiring.topics().predictions()));
    }
  }

  private Prediction predict(CobraModel model, Row row) {
    int closest = wiring.settings().explain();
    try {
      if (closest == 0) {
        return model.predict(row);
      }
      Prediction explained = model.explain(row, closest);
      warnings.check(explained);
      return explained;
    } catch (BadRecordException e) {
      throw e;
    } catch (RuntimeException e) {
      // A model that throws on one record would throw on it again after every restart.
      throw new BadRecordException(
          Reason.BAD_VALUE, "Model %s failed on this record: %s".formatted(model.version(), e), e);
    }
  }
}
