package io.cobrastreams.streams;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.processing.Timestamps;
import io.cobrastreams.streams.processing.Wiring;
import io.cobrastreams.streams.scoring.Scorer;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;

/** Features in; predictions and dead letters out. It has no state, so it scales by partition. */
public final class ScoringTopology {
  private ScoringTopology() {}

  /**
   * Builds the topology, for running it without a {@link Pipeline}.
   *
   * @param models asked for each record, from every stream thread; a new answer swaps the model
   */
  public static Topology build(
      Topics topics,
      StreamSettings settings,
      Supplier<CobraModel> models,
      PipelineListener listener) {
    return build(
        new Wiring(topics, settings, listener),
        settings.refuseGaps() ? () -> models.get().refusingGaps() : models);
  }

  public static Topology build(Wiring wiring, Supplier<CobraModel> models) {
    Topics topics = wiring.topics();
    var in = new ByteArrayDeserializer();
    var out = new ByteArraySerializer();
    return new Topology()
        .addSource(
            (AutoOffsetReset) null, "features", Timestamps.EXTRACTOR, in, in, topics.features())
        .addProcessor("score", () -> new Scorer(wiring, models), "features")
        .addSink(Scorer.RESULTS, topics.predictions(), out, out, "score")
        .addSink(Scorer.DEAD_LETTERS, topics.deadLetters(), out, out, "score");
  }
}
