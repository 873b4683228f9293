package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Readings;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** History on the real broker, against what {@code cobra predict} makes of the same rows. */
class HistoryIT {
  private static final int HOURS = 150;
  private static final List<Row> ROWS = Readings.hours(0, HOURS);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Its sample is smaller than the history, and it makes no second model. */
  private static final String[] TRAINER =
      ("--label load --time at --entity meter --label-delay 1h --machines ridge,last-label"
              + " --sample-size 200 --quiet-period 1h --fit-interval 1h")
          .split(" ");

  private final Cluster cluster = TestBroker.cluster();
  @TempDir private Path folder;

  @Test
  void twoScorersEqualPredictThroughKillsAndEmptyDisks() throws Exception {
    sendLabels(0, 60);
    try (Pipeline first = pipeline()) {
      first.addTraining(Readings.settings().build());
      first.start();
      Kafka.awaitServing(first, 1);
    }
    List<String> expected = predict(Kafka.models(cluster).load(1));
    assertThat(expected.get(place(HOURS) - 1)).doesNotContain("\"calibration\":\"fit\"");

    try (Fleet fleet = new Fleet(folder)) {
      CobraProcess trainer = fleet.run("trainer", cluster, "training", TRAINER);
      CobraProcess scorer = fleet.run("scorer", cluster, "scoring");
      try (Pipeline other = pipeline()) {
        other.addScoring();
        other.start();
        Kafka.send(cluster, List.of(label(place(70), Readings.row(0, 70, 999)))); // to be corrected
        sendLabels(60, 120);
        sendLabels(100, 110);
        awaitAgreement(other, 120, expected);
        awaitAgreementOverHttp(scorer, 120, expected);
        eventually().until(() -> Fleet.members(cluster, "scoring", 1) == 2);
        sendFeatures(60, 90);
        Kafka.await(cluster, cluster.topics().predictions(), place(30));

        sendFeatures(90, 120);
        scorer.kill();
        trainer.kill();
        fleet.wipe("scorer");
        fleet.wipe("trainer");
        fleet.run("trainer", cluster, "training", TRAINER);
        sendLabels(110, HOURS);
        awaitAgreement(other, HOURS - 1, expected);
      }
      sendFeatures(
          120, HOURS); // They wait for a scorer that has all of the history to catch up on.
      fleet.run("scorer", cluster, "scoring");
      Kafka.await(cluster, cluster.topics().predictions(), place(HOURS - 60));
    }

    assertThat(
            Kafka.read(cluster, cluster.topics().predictions()).stream()
                .sorted(Comparator.comparing(Kafka::number))
                .map(record -> new String(record.value(), UTF_8)))
        .containsExactlyElementsOf(expected.subList(place(60), place(HOURS)));
  }

  @Test
  void aPinnedModelFromAFileAddsNewLabelsToItsOwnUntilTheyAreForgottenAndIsExportedWithThem() {
    CobraModel file = Readings.model().withVersion("1");
    Row record = Readings.row(0, 120);
    Kafka.publish(cluster, file);
    Kafka.models(cluster).pin(1);

    try (ServingModel serving = ServingModel.follow(cluster);
        Pipeline trainer = pipeline()) {
      assertThat(json(serving.get(), record)).isEqualTo(json(file, record));

      trainer.addTraining(Readings.settings().build());
      trainer.start();
      sendLabels(60, 120);
      CobraModel live = file.knowing(Readings.hours(60, 120));
      String frozen = json(live.frozen(), record);
      assertThat(frozen).isNotIn(json(file, record), json(live, record));
      eventually().untilAsserted(() -> assertThat(json(serving.get(), record)).isEqualTo(frozen));

      Path exported = folder.resolve("exported.cobra");
      String broker = "--bootstrap-servers=" + cluster.bootstrapServers();
      Cobra.run("models", "export", 1, exported, broker, "--name", cluster.name());
      assertThat(json(CobraModel.load(exported).withVersion("1"), record)).isEqualTo(frozen);

      Cobra.run("sample", "forget", place(119), broker, "--name", cluster.name());
      List<Row> kept = new ArrayList<>(Readings.hours(60, 120));
      kept.remove(place(119 - 60));
      String without = json(file.knowing(kept).frozen(), record);
      assertThat(without).isNotEqualTo(frozen);
      eventually().untilAsserted(() -> assertThat(json(serving.get(), record)).isEqualTo(without));
    }
  }

  @Test
  void anUpdateOrADeleteFindsItsKeysRowUnderWhateverEntity() {
    List<ProducerRecord<byte[], byte[]>> changes = new ArrayList<>();
    for (int key = 0; key < 120; key++) {
      changes.add(label(key, Readings.row(100 + key, 0)));
      changes.add(
          key < 100
              ? label(key, ROWS.get(key))
              : new ProducerRecord<>(cluster.topics().training(), Kafka.key(key), null));
    }
    Kafka.send(cluster, changes);
    StreamSettings upserts =
        StreamSettings.builder()
            .trainingRows(TrainingRows.UPSERT)
            .stateDir(folder.resolve("state"))
            .build();

    try (Pipeline trainer = new Pipeline(cluster, upserts, PipelineListener.NONE)) {
      trainer.addTraining(Readings.settings().build());
      trainer.start();
      Kafka.awaitServing(trainer, 1);

      assertThat(trainer.historySize()).hasValue(new HistorySize(100, Readings.METERS));
    }
  }

  private Pipeline pipeline() {
    StreamSettings settings =
        StreamSettings.builder()
            .sampleSize(200)
            .quietPeriod(Duration.ofSeconds(1))
            .stateDir(folder.resolve("state"))
            .build();
    return new Pipeline(cluster, settings, PipelineListener.NONE);
  }

  /** Returns the command's lines for all rows, under the version that the topic gave the model. */
  private List<String> predict(CobraModel model) throws IOException {
    Path saved = folder.resolve("model.cobra");
    model.save(saved);
    Path rows = folder.resolve("rows.jsonl");
    Files.write(rows, ROWS.stream().map(row -> new String(RowEncoder.json(row), UTF_8)).toList());
    return Cobra.run("predict", saved, rows, "--output-format", "json")
        .out()
        .lines()
        .map(line -> line.replaceFirst("\"model\":\"\\w+\"", "\"model\":\"1\""))
        .toList();
  }

  // The calibration's name is a hash of all newer labels, so this waits for the last of them.
  private static void awaitAgreement(Pipeline pipeline, int hour, List<String> expected) {
    eventually()
        .failFast(() -> pipeline.termination().getNow(null))
        .untilAsserted(
            () ->
                assertThat(pipeline.serving().map(model -> json(model, Readings.row(0, hour))))
                    .hasValue(expected.get(place(hour))));
  }

  private void awaitAgreementOverHttp(CobraProcess scorer, int hour, List<String> expected)
      throws IOException {
    URI server = scorer.awaitLog("Serving model 1").server().orElseThrow();
    Row row = Readings.row(0, hour);
    HttpRequest request = Readings.inferRequest(server, cluster.name(), row);
    JsonNode wanted = JSON.readTree(expected.get(place(hour)));
    HttpClient client = HttpClient.newHttpClient();
    eventually()
        .untilAsserted(
            () -> {
              JsonNode reply = JSON.readTree(client.send(request, BodyHandlers.ofString()).body());
              assertThat(reply.at("/outputs/0/data/0")).isEqualTo(wanted.get("prediction"));
              assertThat(reply.at("/outputs/4/data/0")).isEqualTo(wanted.get("calibration"));
            });
  }

  /** The first rows go in order, so that the sample has the newest; the rest in none. */
  private void sendLabels(int from, int until) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    places(from, until).forEach(place -> records.add(label(place, ROWS.get(place))));
    if (from > 0) {
      Collections.shuffle(records, new Random(from));
    }
    Kafka.send(cluster, records);
  }

  private void sendFeatures(int from, int until) {
    Kafka.send(
        cluster,
        places(from, until)
            .mapToObj(place -> record(cluster.topics().features(), place, ROWS.get(place)))
            .toList());
  }

  private ProducerRecord<byte[], byte[]> label(int place, Row row) {
    return record(cluster.topics().training(), place, row);
  }

  /** Keyed by their place, so that an entity's records are spread over the partitions. */
  private static ProducerRecord<byte[], byte[]> record(String topic, int place, Row row) {
    return new ProducerRecord<>(topic, Kafka.key(place), RowEncoder.json(row));
  }

  private static IntStream places(int fromHour, int untilHour) {
    return IntStream.range(place(fromHour), place(untilHour));
  }

  private static int place(int hour) {
    return hour * Readings.METERS;
  }

  private static String json(CobraModel model, Row row) {
    return new String(PredictionEncoder.json().encode(model.predict(row)), UTF_8);
  }
}
