package io.cobrastreams.streams;

import static io.cobrastreams.testing.Fixtures.formatOne;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.catalog.ModelCatalog;
import io.cobrastreams.catalog.ModelRecords;
import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.testing.Horizons;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.forecast.ForecastTopics;
import io.cobrastreams.topology.history.HistoryPartitions;
import io.cobrastreams.topology.history.HistoryProcessor;
import io.cobrastreams.topology.history.HistoryTopics;
import io.cobrastreams.topology.labels.LabelLog;
import io.cobrastreams.topology.training.MemoryPublisher;
import io.cobrastreams.topology.training.TrainingHost;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyDescription;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;

/** What users have stored must open in every later release. */
class StoredFormatsTest {
  private static final byte[] MODEL = "opaque model bytes".getBytes(UTF_8);

  @Test
  void aModelStoreOfFormatOneGivesItsFit() {
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder(), World.QUICK)) {
      KeyValueStore<String, byte[]> store = rig.driver.getKeyValueStore("model");
      for (String key : List.of("fit", "chunk/0")) {
        store.put(key, formatOne("model-store." + key));
      }
      rig.servesModels = false; // The stored bytes only stand for a model.
      rig.settle();
      assertThat(rig.published).hasSize(1);
      assertThat(rig.published.get(0).model()).isEqualTo(MODEL);
      assertThat(rig.published.get(0).record())
          .isEqualTo(
              new FitRecord(
                  "5f1c-9a0b",
                  1_700_000_000_000L,
                  "y",
                  100,
                  0.25,
                  1500L,
                  true,
                  "No model was serving.",
                  MODEL.length,
                  false));
    }
  }

  @Test
  void aModelsTopicOfFormatOneGivesItsCatalogAndChunks() {
    ModelCatalog catalog = ModelCatalog.EMPTY;
    for (String key : List.of("chunk/7/0", "model/7", "pin")) {
      catalog = catalog.after(key, formatOne("models." + key));
    }
    assertThat(catalog.pinned()).hasValue(7);
    assertThat(catalog.models())
        .containsExactly(
            new PublishedModel(
                7,
                Instant.ofEpochSecond(1_700_000_060),
                PublishedModel.Origin.TRAINER,
                "y",
                100,
                0.25,
                Duration.ofMillis(1500),
                MODEL.length,
                true,
                "No model was serving."));

    byte[] whole = new byte[catalog.manifest(7).getSize()];
    Chunks.place(formatOne("models.chunk/7/0"), ModelRecords.chunkIndex("chunk/7/0", 7), whole);
    assertThat(Chunks.checksum(whole)).isEqualTo(catalog.manifest(7).getSha256());
    assertThat(List.of(Chunks.count(524_288), Chunks.count(524_289))).containsExactly(1, 2);
  }

  @Test
  void storesAndInternalTopicsKeepTheirNames() {
    Wiring wiring =
        new Wiring(Topics.named("t"), StreamSettings.builder().build(), PipelineListener.NONE);
    Topology training =
        TrainingTopology.build(wiring.topics(), wiring.settings(), World.QUICK, wiring.listener());
    FeedbackSettings labels = new FeedbackSettings("y", Duration.ofDays(1), true);
    Topology feedback = FeedbackTopology.build(wiring, labels, new FeedbackListener() {});

    assertThat(training.describe().toString())
        .containsPattern("stores: \\[(model, sample|sample, model)")
        .contains("topics: [rows-repartition]");
    TrainingHost upgraded =
        new TrainingHost(
            new MemoryPublisher(wiring.listener()), Runnable::run, LabelLog.ofTestDriver(), true);
    assertThat(storesOf(TrainingTopology.build(wiring, Meters.settings().build(), upgraded)))
        .containsOnly("sample", "model", "history", "history-index", "labels", "labels-index");
    assertThat(
            TrainingTopology.build(wiring, Meters.settings().build(), upgraded)
                .describe()
                .toString())
        .contains("topics: [rows-repartition]", "topics: [labels-repartition]");
    HistoryTopics history = HistoryTopics.of(new Cluster("localhost:1", "t"));
    assertThat(history)
        .isEqualTo(
            new HistoryTopics(
                "t-training-labels-changelog",
                "t-history-records",
                "t-history-questions",
                "t-history-answers"));
    assertThat(
            storesOf(
                HistoryTopology.build(
                    wiring,
                    new HistoryProcessor.Plan(
                        history, 1, new HistoryPartitions(), Readings::model))))
        .containsOnly("series");
    assertThat(ForecastTopics.of(new Cluster("localhost:1", "t")))
        .isEqualTo(
            new ForecastTopics("t-training-labels-changelog", "t-forecasts-future", "t.forecasts"));
    assertThat(storesOf(ForecastTopology.build("t", wiring.settings(), () -> Horizons.MODEL)))
        .contains("series", "entities");
    assertThat(feedback.describe().toString())
        .contains("stores: [pending]", "topics: [by-key-repartition]");
  }

  private static Stream<String> storesOf(Topology topology) {
    return topology.describe().subtopologies().stream()
        .flatMap(part -> part.nodes().stream())
        .flatMap(
            node ->
                node instanceof TopologyDescription.Processor step
                    ? step.stores().stream()
                    : Stream.empty());
  }
}
