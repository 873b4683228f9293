package io.cobrastreams.streams;

import io.cobrastreams.catalog.ModelRequests;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.scoring.Challenges;
import io.cobrastreams.topology.scoring.RoutedKey;
import io.cobrastreams.topology.scoring.RowScorer;
import io.cobrastreams.topology.scoring.ScoringProcessor;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorSupplier;
import org.jspecify.annotations.Nullable;

/** Features in; predictions and dead letters out. It has no store, so it scales by partition. */
public final class ScoringTopology {
  private ScoringTopology() {}

  /**
   * Builds the topology, for running it without a {@link Pipeline}.
   *
   * @param models asked for each record, from every stream thread; a new answer swaps the model. If
   *     it answers null, the stream stops at that record with a {@link CobraException}.
   */
  public static Topology build(
      Topics topics,
      StreamSettings settings,
      Supplier<CobraModel> models,
      PipelineListener listener) {
    ModelRequests requests = new ModelRequests(settings);
    return build(new Wiring(topics, settings, listener), () -> requests.of(require(models)), null);
  }

  /** With the topics of the history, it sends records on whose entities' labels lie there. */
  static Topology build(
      Wiring wiring, Supplier<CobraModel> models, @Nullable HistoryTopics history) {
    Topics topics = wiring.topics();
    var in = new ByteArrayDeserializer();
    var out = new ByteArraySerializer();
    Topology topology =
        new Topology()
            .addSource(
                (AutoOffsetReset) null, "features", Timestamps.EXTRACTOR, in, in, topics.features())
            .addProcessor(
                "score", ScoringProcessor.supplier(wiring, models, history != null), "features")
            .addSink(ScoringProcessor.RESULTS, topics.predictions(), out, out, "score")
            .addSink(ScoringProcessor.DEAD_LETTERS, topics.deadLetters(), out, out, "score");
    Challenges.withShadow(topology, topics, "score");
    return history == null
        ? topology
        : topology.addSink(
            ScoringProcessor.ROUTED, history.records(), out, out, RoutedKey.PARTITIONER, "score");
  }

  /**
   * Returns the step that scores a stream of your own: {@code rows.processValues(scorer(models))}.
   * It skips tombstones. A row that cannot be scored throws {@link BadRecordException}, for the
   * application's {@code processing.exception.handler}.
   *
   * @param models as for {@link #build}; a {@link ServingModel} follows a pipeline's models
   */
  public static <K> FixedKeyProcessorSupplier<K, Row, Prediction> scorer(
      Supplier<CobraModel> models) {
    return () -> new RowScorer<>(() -> require(models));
  }

  // Not a bad record: nothing is wrong with it, and it must be scored once there is a model.
  static CobraModel require(Supplier<CobraModel> models) {
    CobraModel model = models.get();
    if (model == null) {
      throw new CobraException(
          "A record came before the supplier had a model. Start the stream once it has one.");
    }
    return model;
  }
}
