package io.cobrastreams.topology.scoring;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.serving.Scorer;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.feedback.MachineOpinions;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.history.PartitionedFeatures;
import io.cobrastreams.topology.history.Tour;
import java.util.function.Supplier;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * The hot path: no store, and one read of the model for each record. If that model's history is
 * partitioned, the record is sent on to its entity's partition, for {@link RoutedScoring}.
 */
public class ScoringProcessor extends RowProcessor {
  /** The name of the sink that takes such records, in a topology that has one. */
  public static final String ROUTED = "routed";

  /** Minutes' worth of commits, in which all instances should have swapped to the same model. */
  private static final int MOST_HOPS = 2000;

  private final Supplier<CobraModel> models;
  private final boolean routes;
  private final PredictionEncoder encoder;
  private final ExplanationWarnings warnings;
  private final Sightings seen = new Sightings();
  private final Challenges challenges;

  /** A record as one model reads it, with its tour if that model's history is partitioned. */
  private record Reading(CobraModel model, Row row, @Nullable Tour tour, Scorer scorer) {
    int next() {
      return tour == null ? -1 : tour.next();
    }
  }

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
    Reading reading = read(models.get(), decoded, record);
    Challenger challenger = wiring.challenger().get();
    boolean challenged =
        challenger != null && Challenges.scores(challenger, record.key(), this::origin);
    // A canary must count the records that it does not answer too.
    Reading its =
        challenger != null && (challenged || challenger.model().countsActivity())
            ? challenges.attempt(challenger, () -> read(challenger.model(), decoded, record))
            : null;
    int next = reading.next() >= 0 || its == null ? reading.next() : its.next();
    if (next >= 0) {
      route(record, next, Tour.toBytes(reading.tour, its == null ? null : its.tour));
      return true;
    }
    Answer second =
        challenger == null || its == null || !challenged
            ? null
            : challenges.attempt(challenger, () -> answer(its));
    boolean canary = challenger != null && !challenger.isShadow();
    send(record, second != null && canary ? second : answer(reading), start);
    if (challenger != null && second != null && !canary) {
      challenges.shadow(challenger, record, second.prediction, context());
    }
    return true;
  }

  private Reading read(CobraModel model, Row decoded, Record<byte[], byte[]> record) {
    Row row =
        stamped(
            model.timeline().orElse(null),
            model.asFitted(decoded),
            record.key(),
            record.timestamp());
    PartitionedFeatures partitioned = routes ? PartitionedFeatures.of(model) : null;
    Tour tour = partitioned == null ? null : tour(partitioned, model, row);
    return new Reading(
        model,
        row,
        tour,
        tour == null ? model.scorer().noting(row, seen) : model.scorer().withFeatures(tour));
  }

  private Answer answer(Reading reading) {
    return new Answer(
        reading.model, reading.row, predict(reading.model.scoredBy(reading.scorer), reading.row));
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

  /** Returns a row's tour, as far as it can go in this task. */
  Tour tour(PartitionedFeatures features, CobraModel model, Row row) {
    return new Tour(features, model.version(), row, new byte[0]);
  }

  private void route(Record<byte[], byte[]> record, int target, byte[] tours) {
    RecordMetadata origin = origin();
    int hops = origin instanceof RoutedKey earlier ? earlier.hops() + 1 : 1;
    if (hops > MOST_HOPS) {
      throw new BadRecordException(
          Reason.BAD_VALUE,
          "The record's keys lie with scorers that serve different models. See in their logs why one does not swap.");
    }
    RoutedKey key =
        new RoutedKey(
            origin.topic(),
            target,
            hops,
            origin.partition(),
            origin.offset(),
            record.timestamp(),
            tours,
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
