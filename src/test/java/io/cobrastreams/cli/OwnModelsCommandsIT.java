package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Kafka;
import io.cobrastreams.streams.TestBroker;
import io.cobrastreams.testing.OwnModels;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A LightGBM file goes on a topic with no labels, and gains the rest as they come. */
class OwnModelsCommandsIT {
  private static final int BATCH = 100;

  private final Cluster cluster = TestBroker.cluster();

  @TempDir Path folder;

  private Cobra cobra(Object... arguments) {
    return new Cobra()
        .with("COBRA_BOOTSTRAP_SERVERS", cluster.bootstrapServers())
        .with("COBRA_NAME", cluster.name())
        .with("COBRA_DATA_DIR", folder.toString())
        .start(arguments);
  }

  @Test
  void aPublishedFileScoresAtOnceAndGainsAnIntervalAndOurMachines() throws Exception {
    Path file = OwnModels.SMALL.resolve("lightgbm-number.txt");
    List<Row> rows = OwnModels.houses(BATCH, 1, Double::toString);
    assertThat(cobra("models", "publish", file).await().err()).contains("no interval");
    assertThat(cobra("models", "show").await().out())
        .contains("file:lightgbm-number.txt", "no interval");

    try (Producer<byte[], byte[]> producer = cluster.producer(Map.of());
        Cobra run =
            cobra("run", "--label", "y", "--machines", "ridge", "--feedback", "--http-port", 0)) {
      Page page = Page.of(run);
      send(producer, cluster.topics().features(), rows, RowEncoder::json);
      await()
          .atMost(Launched.PATIENCE)
          .until(() -> page.metric("cobra_predictions_total") == BATCH);
      JsonNode first = prediction("0", "1");
      assertThat(first.get("prediction").asDouble())
          .isEqualTo(CobraModel.load(file).predict(rows.get(0)).value());
      assertThat(first.get("warnings").toString()).contains("no interval");

      send(
          producer,
          cluster.topics().labels(),
          rows,
          row -> row.text(row.indexOf("y")).getBytes(UTF_8));
      await()
          .atMost(Launched.PATIENCE)
          .until(() -> page.metric("cobra_live_rmse{model=\"1\"}") > 0);
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_model_rows") == BATCH);
      send(producer, cluster.topics().features(), rows.subList(0, 1), RowEncoder::json);
      await().atMost(Launched.PATIENCE).until(() -> page.metric("cobra_predictions_total") > BATCH);
      JsonNode later = prediction("0", Integer.toString((int) page.metric("cobra_model_version")));
      assertThat(later.get("lower").asDouble()).isLessThan(later.get("upper").asDouble());
      assertThat(later.get("machines").fieldNames())
          .toIterable()
          .containsExactly("ridge", "file:lightgbm-number.txt");
      assertThat(later.get("machines").get("file:lightgbm-number.txt"))
          .isEqualTo(first.get("prediction"));
    }
  }

  private static void send(
      Producer<byte[], byte[]> producer,
      String topic,
      List<Row> rows,
      Function<Row, byte[]> value) {
    for (int key = 0; key < rows.size(); key++) {
      producer.send(
          new ProducerRecord<>(
              topic, Integer.toString(key).getBytes(UTF_8), value.apply(rows.get(key))));
    }
    producer.flush();
  }

  private JsonNode prediction(String key, String version) {
    return await()
        .atMost(Launched.PATIENCE)
        .until(
            () ->
                Kafka.read(cluster, cluster.topics().predictions()).stream()
                    .filter(record -> new String(record.key(), UTF_8).equals(key))
                    .map(record -> JsonRows.parse(record.value(), 0))
                    .filter(said -> said.get("model").asText().equals(version))
                    .findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }
}
