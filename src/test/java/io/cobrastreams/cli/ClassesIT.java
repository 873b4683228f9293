package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.Churn;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole loop for classes, on the real broker. */
class ClassesIT {
  private static final int BATCH = 300;
  private static final Churn BEFORE = new Churn(0, 5);
  private static final Churn AFTER = new Churn(0, -5);

  private final Cluster cluster = TestBroker.cluster();
  private int batches;
  @TempDir Path folder;

  @Test
  void streamedClassesAreThoseOfTheModelsFileAndLiveLogLossRisesUntilTheRefit() throws Exception {
    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of());
        Cobra run =
            cobra()
                .with("COBRA_DATA_DIR", folder.toString())
                .start(
                    "run",
                    "--label",
                    "y",
                    "--machines",
                    "logistic,ridge",
                    "--feedback",
                    "--sample-size",
                    BATCH,
                    "--prediction-format",
                    "avro",
                    "--explain",
                    1,
                    "--http-port",
                    0)) {
      Page page = Page.of(run);
      BEFORE
          .rows(0, BATCH)
          .forEach(row -> send(producer, cluster.topics().training(), "", RowEncoder.json(row)));
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_model_rows") == BATCH);
      Path file = folder.resolve("m.cobra");
      assertThat(cobra().start("models", "export", 1, file).await().status()).isZero();

      assertThat(liveLogLossOfABatch(producer, page, BEFORE)).isLessThan(0.35);
      assertStreamedAs(CobraModel.load(file), BEFORE.rows(1, BATCH));
      assertThat(liveLogLossOfABatch(producer, page, AFTER)).isGreaterThan(1.5);

      // Only feedback can have brought it rows of the new world.
      String probe =
          """
          {"inputs": [{"name": "x", "shape": [1, 2], "datatype": "FP64", "data": [-1, 0]}]}""";
      await()
          .atMost(Launched.PATIENCE)
          .until(() -> page.infer(cluster.name(), probe).at("/outputs/1/data/1").asDouble() > 0.95);
      assertThat(liveLogLossOfABatch(producer, page, AFTER)).isLessThan(0.35);
      assertThat(run.stop().status()).isZero();
    }
  }

  private Cobra cobra() {
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name());
  }

  private double liveLogLossOfABatch(Producer<byte[], byte[]> producer, Page page, Churn world)
      throws Exception {
    double before = page.metric("cobra_judged_log_loss_total");
    List<Row> rows = world.rows(++batches, BATCH);
    for (int i = 0; i < BATCH; i++) {
      send(
          producer,
          cluster.topics().features(),
          batches + "-" + i,
          RowEncoder.json(Churn.at(rows.get(i).number(0), rows.get(i).number(1))));
    }
    await()
        .atMost(Launched.PATIENCE)
        .until(() -> page.metric("cobra_predictions_total") >= batches * BATCH);
    for (int i = 0; i < BATCH; i++) {
      send(
          producer,
          cluster.topics().labels(),
          batches + "-" + i,
          rows.get(i).text(2).getBytes(UTF_8));
    }
    await()
        .atMost(Launched.PATIENCE)
        .until(() -> page.metric("cobra_judged_total") >= batches * BATCH);
    return (page.metric("cobra_judged_log_loss_total") - before) / BATCH;
  }

  private void assertStreamedAs(CobraModel model, List<Row> rows) {
    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    Map<String, Prediction> streamed = new HashMap<>();
    try (Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      String topic = cluster.topics().predictions();
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(each -> new TopicPartition(topic, each.partition()))
              .toList());
      await()
          .atMost(Launched.PATIENCE)
          .until(
              () -> {
                consumer
                    .poll(Duration.ofSeconds(1))
                    .forEach(
                        each ->
                            streamed.put(
                                new String(each.key(), UTF_8), decoder.decode(each.value())));
                return streamed.size() >= BATCH;
              });
    }
    for (int i = 0; i < BATCH; i++) {
      Classification expected = model.predict(rows.get(i)).classification();
      Prediction record = streamed.get("1-" + i);
      assertThat(record.classification().predicted()).isEqualTo(expected.predicted());
      assertThat(record.classification().probabilities()).isEqualTo(expected.probabilities());
      assertThat(record.classification().candidates()).isEqualTo(expected.candidates());
      assertThat(record.explanation())
          .isPresent()
          .isEqualTo(model.explain(rows.get(i), 1).explanation());
    }
  }

  private static void send(
      Producer<byte[], byte[]> producer, String topic, String key, byte[] value) {
    producer.send(new ProducerRecord<>(topic, key.getBytes(UTF_8), value));
  }
}
