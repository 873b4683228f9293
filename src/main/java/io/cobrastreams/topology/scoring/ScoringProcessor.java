package io.cobrastreams.topology.scoring;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.feedback.MachineOpinions;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.history.PartitionedFeatures;
import java.util.function.Supplier;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;

/**
 * The hot path: no store, and one read of the model for each record. If that model's history is
 * partitioned, the record is sent on to its entity's partition, for {@link RoutedScoring}.
 */
public class ScoringProcessor extends RowProcessor {
  /** The name of the sink that takes such records, in a topology that has one. */
  public static final String ROUTED = "routed";

  private static final int ANYWHERE = -1;

  private final Supplier<CobraModel> models;
  private final boolean routes;
  private final PredictionEncoder encoder;
  private final ExplanationWarnings warnings;
  private final Challenges challenges;

  /** A record as one model read it, and that model's prediction. */
  private record Answer(CobraModel model, Row row, Prediction prediction) {}

  ScoringProcessor(
      Wiring wiring, Supplier<CobraModel> models, boolean routes, ExplanationWarnings warnings) {
    super(wiring);
    this.routes = routes;
    this.warnings = warnings;
    this.models = models;
    challenges = new Challenges(wiring);
    encoder = wiring.settings().formats().newEncoder(wiring.topics().predictions());
  }

  public static ProcessorSupplier<byte[], byte[], byte[], byte[]> supplier(
      Wiring wiring, Supplier<CobraModel> models, boolean routes) {
    ExplanationWarnings warnings = new ExplanationWarnings(wiring.settings().formats());
    return () -> new ScoringProcessor(wiring, models, routes, warnings);
  }

  @Override
  protected final boolean handle(Record<byte[], byte[]> record) {
    long start = System.nanoTime();
    Row decoded = decode(record);
    if (decoded == null) {
      return false;
    }
    CobraModel model = models.get();
    Row row = read(model, decoded, record);
    Challenger challenger = challenges.of(record.key(), this::origin);
    Row its =
        challenger == null
            ? null
            : challenges.attempt(challenger, () -> read(challenger.model(), decoded, record));
    int home = homeOf(model, row);
    int itsHome = challenger == null || its == null ? ANYWHERE : homeOf(challenger.model(), its);
    int target = home == ANYWHERE ? itsHome : home;
    if (target != ANYWHERE && !holds(target)) {
      route(record, target);
      return true;
    }
    Answer second =
        challenger == null || its == null || (itsHome != ANYWHERE && itsHome != target)
            ? null
            : challenges.attempt(challenger, () -> answer(challenger.model(), its));
    boolean canary = challenger != null && !challenger.isShadow();
    send(record, second != null && canary ? second : answer(model, row), start);
    if (challenger != null && second != null && !canary) {
      challenges.shadow(challenger, record, second.prediction, context());
    }
    return true;
  }

  private Row read(CobraModel model, Row decoded, Record<byte[], byte[]> record) {
    return stamped(
        model.timeline().orElse(null), model.asFitted(decoded), record.key(), record.timestamp());
  }

  /** Returns the partition of the history in which a model scores a row. */
  private int homeOf(CobraModel model, Row row) {
    PartitionedFeatures partitioned = routes ? PartitionedFeatures.of(model) : null;
    String entity = partitioned == null ? "" : model.timeline().orElseThrow().entityOf(row);
    return partitioned == null || entity.isEmpty() ? ANYWHERE : partitioned.partitionOf(entity);
  }

  private Answer answer(CobraModel model, Row row) {
    return new Answer(model, row, predict(here(model), row));
  }

  private void send(Record<byte[], byte[]> record, Answer answer, long start) {
    Prediction prediction = answer.prediction;
    Record<byte[], byte[]> result =
        wiring
            .predictionRules()
            .timely(
                record.withValue(wiring.registry().await(() -> encoder.encode(prediction))),
                context().currentSystemTimeMs());
    ValueHeaders.removeFrom(result.headers());
    MachineOpinions.attach(prediction, result, wiring.predictionRules());
    requireAcceptable(result);
    wiring
        .listener()
        .scored(
            answer.row, prediction, answer.model, System.nanoTime() - start, record.timestamp());
    context().forward(result, RESULTS);
  }

  /** Tells whether this task has a partition of the history. */
  boolean holds(int partition) {
    return false;
  }

  /** Tells whether a model is the champion or the challenger. */
  final boolean isInUse(CobraModel model) {
    Challenger challenger = wiring.challenger().get();
    return model.equals(models.get()) || (challenger != null && model.equals(challenger.model()));
  }

  /** Returns a model as it reads history in this task. */
  CobraModel here(CobraModel serving) {
    return serving;
  }

  private void route(Record<byte[], byte[]> record, int target) {
    RecordMetadata origin = origin();
    RoutedKey key =
        new RoutedKey(
            origin.topic(),
            target,
            origin.partition(),
            origin.offset(),
            record.timestamp(),
            record.key());
    Record<byte[], byte[]> routed =
        new Record<>(
            key.write(), record.value(), context().currentSystemTimeMs(), record.headers());
    if (!HistoryTopics.RECORD_RULES.fits(routed)) {
      throw new BadRecordException(
          Reason.TOO_LARGE, "With its key and headers, the record is over the limit of 4 MiB.");
    }
    context().forward(routed, ROUTED);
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
    } catch (BadRecordException | HistoryUnavailableException | StreamsException e) {
      throw e;
    } catch (RuntimeException e) {
      // A model that throws on one record would throw on it again after every restart.
      throw new BadRecordException(
          Reason.BAD_VALUE, "Model %s failed on this record: %s".formatted(model.version(), e), e);
    }
  }
}
