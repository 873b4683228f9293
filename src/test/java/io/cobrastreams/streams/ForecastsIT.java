package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.ForecastRecords;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.testing.Horizons;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The forecasts topic on the real broker. */
class ForecastsIT {
  private static final int HOURS = 120;
  private static final String QUANTILES = "--quantiles=0.1,0.9";

  private final Cluster cluster = TestBroker.cluster();
  private final List<Row> sent = new ArrayList<>();
  @TempDir private Path folder;

  @Test
  void theTopicEndsEqualToTheCommandThroughTwoInstancesAndAKill() throws Exception {
    sendLabels(Readings.hours(0, Horizons.HOURS));
    try (Fleet fleet = new Fleet(folder);
        Pipeline first = pipeline()) {
      first.addTraining(Horizons.settings().build());
      first.addScoring();
      first.start();
      Kafka.awaitServing(first, 1);
      CobraProcess second = fleet.run("second", cluster, "scoring", QUANTILES);
      awaitAgreement();
      Kafka.eventually().until(() -> Fleet.members(cluster, "forecasts", 1) == 2);

      sendLabels(List.of(Readings.row(7, Horizons.HOURS)));
      Kafka.eventually().until(() -> topic().containsKey("m7"));
      assertThat(get(second, "forecast?meter=m7").body()).isEqualTo(topic().get("m7"));
      assertThat(get(second, "forecast?meter=m8").statusCode()).isEqualTo(404);
      assertThat(get(second, "forecast").statusCode()).isEqualTo(400);
      assertThat(get(second, "").body()).contains("\"quantiles\"", "\"levels\"", "\"step\"");
      Cobra.run(
          "sample",
          "forget",
          sent.size() - 1,
          "--bootstrap-servers=" + cluster.bootstrapServers(),
          "--name",
          cluster.name());
      sent.remove(sent.size() - 1);
      Kafka.eventually().until(() -> !topic().containsKey("m7"));

      sendLabels(Readings.hours(Horizons.HOURS, 90));
      second.kill();
      List<Row> future = List.of(Horizons.future(1, HOURS, 2), Horizons.future(2, HOURS + 1, 0));
      Kafka.sendRows(cluster, cluster.topics().features(), future);
      sent.addAll(future);
      sendLabels(Readings.hours(100, HOURS));
      sendLabels(Readings.hours(90, 100));
      awaitAgreement();
    }
  }

  @Test
  void aSingleSeriesGoesByTheNameOfItsLabel() throws Exception {
    sendLabels(IntStream.range(0, HOURS).mapToObj(hour -> Readings.row(0, hour)).toList());
    try (Pipeline only = pipeline()) {
      only.addTraining(
          TrainingSettings.forLabel("load")
              .time("at")
              .horizon(2)
              .machines(List.of("ridge", "smoothing"))
              .build());
      only.addScoring();
      only.start();
      Kafka.awaitServing(only, 1);
      sendLabels(List.of(Readings.row(0, HOURS)));
      awaitAgreement();
    }
  }

  private Pipeline pipeline() {
    return new Pipeline(
        cluster,
        StreamSettings.builder()
            .quantiles(List.of(0.1, 0.9))
            .stateDir(folder.resolve("first"))
            .fitInterval(Duration.ofHours(1))
            .build(),
        PipelineListener.NONE);
  }

  private void sendLabels(List<Row> rows) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (Row row : rows) {
      records.add(
          new ProducerRecord<>(
              cluster.topics().training(), Kafka.key(sent.size()), RowEncoder.json(row)));
      sent.add(row);
    }
    Kafka.send(cluster, records);
  }

  /** The command gets the topic's model with no labels of its own, and all that was sent. */
  private void awaitAgreement() throws IOException {
    Path rows =
        Files.write(
            folder.resolve("rows.jsonl"),
            sent.stream().map(row -> new String(RowEncoder.json(row), UTF_8)).toList());
    Path file = folder.resolve("model.cobra");
    Kafka.eventually()
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(
            () -> {
              Map<String, String> records = topic();
              assertThat(records).isNotEmpty();
              String version =
                  ForecastRecords.read(records.values().iterator().next().getBytes(UTF_8))
                      .path("model")
                      .asText();
              Kafka.models(cluster)
                  .load(Long.parseLong(version))
                  .withStoredHistory(HistorySnapshot.EMPTY)
                  .save(file);
              String printed =
                  Cobra.run("forecast", file, rows, QUANTILES, "--output-format=json").out();
              assertThat(records.values())
                  .containsExactlyElementsOf(
                      printed.replace(CobraModel.load(file).version(), version).lines().toList());
            });
  }

  private Map<String, String> topic() {
    Map<String, String> latest = new TreeMap<>();
    for (ConsumerRecord<byte[], byte[]> record :
        Kafka.read(cluster, cluster.name() + ".forecasts")) {
      latest.compute(
          new String(record.key(), UTF_8),
          (key, old) -> record.value() == null ? null : new String(record.value(), UTF_8));
    }
    return latest;
  }

  private HttpResponse<String> get(CobraProcess instance, String path) throws Exception {
    URI uri =
        instance
            .server()
            .orElseThrow()
            .resolve("/v2/models/" + cluster.name() + (path.isEmpty() ? "" : "/" + path));
    return HttpClient.newHttpClient()
        .send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
  }
}
