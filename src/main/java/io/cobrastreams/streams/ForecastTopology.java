package io.cobrastreams.streams;

import io.cobrastreams.catalog.ModelRequests;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.RowProcessor;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.forecast.ForecastProcessor;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.topology.forecast.FutureRouter;
import io.cobrastreams.topology.forecast.HeapLabels;
import java.time.Duration;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;

/**
 * Labels and future columns in, each entity's forecast out. It is an application of its own, so
 * scoring never waits for it.
 */
public final class ForecastTopology {
  private ForecastTopology() {}

  /**
   * Builds the topology for a {@code TopologyTestDriver}. It reads NAME.training, whose rows it
   * keeps in the heap, and NAME.features, and writes NAME.forecasts when the driver's wall clock
   * moves on by a second or more.
   *
   * @param models a new answer swaps the model
   */
  public static Topology build(String name, StreamSettings settings, Supplier<CobraModel> models) {
    Topics topics = Topics.named(name);
    Wiring wiring = new Wiring(topics, settings, PipelineListener.NONE);
    ModelRequests requests = new ModelRequests(settings);
    HeapLabels labels = new HeapLabels(() -> requests.of(ScoringTopology.require(models)));
    ForecastProcessor.Plan plan =
        new ForecastProcessor.Plan(
            ForecastTopics.of(name, topics.training()),
            1,
            TopicRules.DEFAULT,
            Duration.ofDays(1),
            labels);
    var out = new ByteArraySerializer();
    return build(wiring, plan, () -> labels.newProcessor(wiring))
        .addSink(RowProcessor.DEAD_LETTERS, topics.deadLetters(), out, out, "take");
  }

  static Topology build(Wiring wiring, ForecastProcessor.Plan plan) {
    return build(wiring, plan, Timestamps::presentProcessor);
  }

  private static Topology build(
      Wiring wiring,
      ForecastProcessor.Plan plan,
      ProcessorSupplier<byte[], byte[], byte[], byte[]> takeLabels) {
    ForecastTopics own = plan.topics();
    var in = new ByteArrayDeserializer();
    var out = new ByteArraySerializer();
    AutoOffsetReset all = AutoOffsetReset.earliest();
    return new Topology()
        .addSource(all, "labels", Timestamps.EXTRACTOR, in, in, own.labels())
        .addProcessor("take", takeLabels, "labels")
        .addSource(all, "future", Timestamps.EXTRACTOR, in, in, own.future())
        .addProcessor("stamp", Timestamps::<byte[], byte[]>presentProcessor, "future")
        .addProcessor(
            ForecastTopics.ROLE, ForecastProcessor.supplier(wiring, plan), "take", "stamp")
        .addSink("written", own.forecasts(), out, out, ForecastTopics.ROLE)
        .addSource(all, "features", Timestamps.EXTRACTOR, in, in, wiring.topics().features())
        .addProcessor("route", () -> new FutureRouter(wiring, plan.models()), "features")
        .addSink("routed", own.future(), out, out, FutureRouter.PARTITIONER, "route");
  }
}
