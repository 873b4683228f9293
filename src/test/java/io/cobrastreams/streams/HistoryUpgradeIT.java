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
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.testing.Readings;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The upgrade steps of docs/operations.md on a pipeline of release 2 that has history. It goes by
 * what users see, so that it holds wherever a build keeps the history.
 *
 * <p>A row's key is its place in the order of time. A probe is a record that never gets a label.
 */
class HistoryUpgradeIT {
  private static final int SAMPLE_HOURS = 50;

  /** The release's model is fitted on the hours before this. */
  private static final int FITTED = 60;

  /** The labels before this hour arrive while all processes are the release's. */
  private static final int UPGRADE = 130;

  // These two are newer than the model and older than the sample, so only the history has them.
  private static final int FORGOTTEN_BEFORE = place(FITTED + 5);
  private static final int FORGOTTEN_AFTER = place(FITTED + 10) + 1;

  private static final int FIRST_PROBE = 1_000_000;
  private static final String NO_FITS = "--quiet-period=1h --fit-interval=1h";
  private static final String QUICK_FITS = "--quiet-period=1s --fit-interval=3s --no-gate";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Cluster cluster = TestBroker.cluster();
  private final Topics topics = cluster.topics();

  /** The places whose labels the history must have. */
  private final SortedSet<Integer> known = new TreeSet<>();

  private final List<Integer> recordsSent = new ArrayList<>();
  private int nextProbe = FIRST_PROBE;
  @TempDir private Path folder;

  @Test
  void thisBuildTakesOverTheHistoryAndItsModelsPredictTheSameBytes() throws Exception {
    try (Fleet released = new Fleet(folder, Prerequisites.release(2));
        Fleet upgraded = new Fleet(folder)) {
      teach(0, FITTED);
      CobraProcess first = trainer(released, "--quiet-period=2s");
      CobraProcess oldScorer = released.run("scorer", cluster, "scoring");
      first.awaitLog("Published model 1").stop();
      CobraProcess oldTrainer = trainer(released, NO_FITS);
      CobraModel stored = load("1");
      assertThat(UpgradeIT.formatOf(stored)).isEqualTo(2);
      List<String> releases = fillTheHistory(released, stored);

      CobraProcess scorer = upgradeTheScorer(released, oldScorer, upgraded, stored);
      try (ServingModel serving = ServingModel.follow(cluster)) {
        assertThat(serving.await(Duration.ofMinutes(2))).isTrue();
        cobra("models", "unpin");
        awaitEverywhere(stored, UPGRADE, scorer, serving);
        assertThat(probe(UPGRADE)).isEqualTo(releases);

        sendRecords(UPGRADE, UPGRADE + 2);
        sendLabels(UPGRADE, UPGRADE + 2);
        awaitEverywhere(stored, UPGRADE + 2, scorer, serving);

        CobraProcess trainer = upgradeTheTrainer(oldTrainer, upgraded, stored, releases);
        awaitEverywhere(stored, UPGRADE + 6, scorer, serving);
        assertThat(probe(UPGRADE)).isEqualTo(releases);

        sendRecords(UPGRADE + 6, UPGRADE + 8);
        sendLabels(UPGRADE + 6, UPGRADE + 8);
        awaitEverywhere(stored, UPGRADE + 8, scorer, serving);

        List<String> before = offline(stored, UPGRADE + 8);
        cobra("sample", "forget", FORGOTTEN_AFTER);
        known.remove(FORGOTTEN_AFTER);
        assertThat(offline(stored, UPGRADE + 8)).isNotEqualTo(before);
        awaitEverywhere(stored, UPGRADE + 8, scorer, serving);

        trainer.stop();
        teach(UPGRADE + 8, UPGRADE + 30);
        trainer(upgraded, QUICK_FITS);
        awaitANewFit(UPGRADE + 30, scorer, serving);
      }
      assertNothingWasLostOrDoubled(UPGRADE + 30);
    }
  }

  /** Returns what the release's own scorer then predicts. */
  private List<String> fillTheHistory(Fleet released, CobraModel stored) {
    teach(FITTED, UPGRADE - 2);
    sendRecords(UPGRADE - 2, UPGRADE);
    sendLabels(UPGRADE - 2, UPGRADE);
    awaitOnTheTopic(offline(stored, UPGRADE), UPGRADE);

    // The training topic keeps this row, so a history that is read from there again would differ.
    List<String> before = offline(stored, UPGRADE);
    cobraOf(released, "sample", "forget", FORGOTTEN_BEFORE);
    known.remove(FORGOTTEN_BEFORE);
    List<String> expected = offline(stored, UPGRADE);
    assertThat(expected).isNotEqualTo(before).noneMatch(json -> json.contains(":\"fit\""));

    // And so would one that has only the sample's rows.
    CobraModel ofTheSample = stored.knowing(Readings.hours(UPGRADE - SAMPLE_HOURS, UPGRADE));
    assertThat(predictions(ofTheSample, UPGRADE)).doesNotContainAnyElementsOf(expected);
    awaitOnTheTopic(expected, UPGRADE);
    return expected;
  }

  /** Records wait for the new scorer, whose very first predictions need the pin and all history. */
  private CobraProcess upgradeTheScorer(
      Fleet released, CobraProcess old, Fleet upgraded, CobraModel stored) {
    cobraOf(released, "models", "pin", 1);
    List<String> pinned = predictions(knowingAll(stored).frozen(), UPGRADE);
    assertThat(pinned).doesNotContainAnyElementsOf(offline(stored, UPGRADE));
    awaitOnTheTopic(pinned, UPGRADE);

    old.stop();
    List<Integer> waiting = sendProbes(UPGRADE);
    CobraProcess scorer = upgraded.run("scorer", cluster, "scoring");
    assertThat(answers(waiting)).isEqualTo(pinned);
    return scorer;
  }

  /** Four hours' labels cross the upgrade, each in another way. */
  private CobraProcess upgradeTheTrainer(
      CobraProcess old, Fleet upgraded, CobraModel stored, List<String> releases) {
    int hour = UPGRADE + 2;
    sendRecords(hour, hour + 1);
    sendLabels(hour + 1, hour + 2);
    String pending = cluster.name() + "-feedback-pending-changelog";
    eventually().untilAsserted(() -> assertThat(keys(pending)).containsAll(places(hour, hour + 2)));
    old.stop();

    teach(hour + 2, hour + 3);
    sendRecords(hour + 3, hour + 4);
    sendLabels(hour + 3, hour + 4);
    assertThat(probe(UPGRADE)).isEqualTo(releases);

    CobraProcess trainer = trainer(upgraded, NO_FITS);
    sendLabels(hour, hour + 1);
    sendRecords(hour + 1, hour + 2);
    List<String> expected = offline(stored, hour + 4);
    eventually()
        .pollInterval(Duration.ofMillis(300))
        .until(
            () -> {
              // Later labels do not count for these records, so no moment may show a gap.
              assertThat(probe(UPGRADE)).as("during the takeover").isEqualTo(releases);
              assertThat(trainer.isAlive()).as(trainer::log).isTrue();
              return probe(hour + 4).equals(expected);
            });
    return trainer;
  }

  private void awaitANewFit(int hour, CobraProcess scorer, ServingModel serving) {
    int format = UpgradeIT.formatOf(Readings.model());
    // Another fit may follow, so each try goes by the model that serves then.
    eventually()
        .untilAsserted(
            () -> {
              String version = serving.get().version();
              assertThat(version).isNotEqualTo("1");
              CobraModel fitted = load(version);
              assertThat(UpgradeIT.formatOf(fitted)).isEqualTo(format);
              assertEverywhere(fitted, hour, scorer, serving);
            });
  }

  private void assertNothingWasLostOrDoubled(int hours) {
    assertThat(keys(topics.predictions())).containsExactlyInAnyOrderElementsOf(recordsSent);
    assertThat(keys(topics.training())).containsExactlyInAnyOrderElementsOf(places(0, hours));
    assertThat(Kafka.read(cluster, topics.deadLetters())).isEmpty();
  }

  private void awaitOnTheTopic(List<String> expected, int hour) {
    eventually().untilAsserted(() -> assertThat(probe(hour)).isEqualTo(expected));
  }

  private void awaitEverywhere(
      CobraModel model, int hour, CobraProcess scorer, ServingModel serving) {
    eventually().untilAsserted(() -> assertEverywhere(model, hour, scorer, serving));
  }

  private void assertEverywhere(
      CobraModel model, int hour, CobraProcess scorer, ServingModel serving) throws Exception {
    CobraModel offline = knowingAll(model);
    List<String> expected = predictions(offline, hour);
    assertThat(predictions(serving.get(), hour)).as("ServingModel").isEqualTo(expected);
    assertThat(probe(hour)).as("the topic").isEqualTo(expected);

    for (int meter = 0; meter < Readings.METERS; meter++) {
      JsonNode reply = infer(scorer, features(place(hour) + meter));
      JsonNode wanted = JSON.readTree(expected.get(meter));
      assertThat(reply.at("/outputs/0/data/0")).as("HTTP").isEqualTo(wanted.get("prediction"));
      assertThat(reply.at("/outputs/4/data/0")).as("HTTP").isEqualTo(wanted.get("calibration"));
    }

    Path file = folder.resolve("exported.cobra");
    cobra("models", "export", model.version(), file);
    assertThat(predictions(CobraModel.load(file).withVersion(model.version()), hour))
        .as("models export")
        .isEqualTo(predictions(offline.frozen(), hour));
  }

  private JsonNode infer(CobraProcess scorer, Row row) throws IOException, InterruptedException {
    HttpRequest request = Readings.inferRequest(scorer.server().orElseThrow(), cluster.name(), row);
    return JSON.readTree(HttpClient.newHttpClient().send(request, BodyHandlers.ofString()).body());
  }

  /** Returns what the predictions topic says of each meter at this hour. */
  private List<String> probe(int hour) {
    return answers(sendProbes(hour));
  }

  private List<Integer> sendProbes(int hour) {
    int first = nextProbe;
    nextProbe += Readings.METERS;
    List<Integer> keys = IntStream.range(first, nextProbe).boxed().toList();
    send(topics.features(), keys, key -> RowEncoder.json(features(place(hour) + key - first)));
    recordsSent.addAll(keys);
    return keys;
  }

  private List<String> answers(List<Integer> keys) {
    Map<Integer, String> answers = new TreeMap<>();
    try (Consumer<byte[], byte[]> consumer = Kafka.reader(cluster, topics.predictions())) {
      eventually()
          .until(
              () -> {
                Kafka.catchUp(consumer)
                    .forEach(r -> answers.put(Kafka.number(r), new String(r.value(), UTF_8)));
                return answers.keySet().containsAll(keys);
              });
    }
    return keys.stream().map(answers::get).toList();
  }

  /** Sends whole rows to the training topic. */
  private void teach(int from, int until) {
    send(topics.training(), places(from, until), place -> RowEncoder.json(row(place)));
    known.addAll(places(from, until));
  }

  private void sendRecords(int from, int until) {
    send(topics.features(), places(from, until), place -> RowEncoder.json(features(place)));
    recordsSent.addAll(places(from, until));
  }

  private void sendLabels(int from, int until) {
    send(topics.labels(), places(from, until), HistoryUpgradeIT::label);
    known.addAll(places(from, until));
  }

  private void send(String topic, List<Integer> keys, IntFunction<byte[]> value) {
    Kafka.send(
        cluster,
        keys.stream()
            .map(key -> new ProducerRecord<>(topic, Kafka.key(key), value.apply(key)))
            .toList());
  }

  private List<Integer> keys(String topic) {
    return Kafka.read(cluster, topic).stream().map(Kafka::number).toList();
  }

  private CobraProcess trainer(Fleet fleet, String fits) {
    String options =
        "--label=load --time=at --entity=meter --label-delay=1h --machines=ridge,last-label"
            + " --keep-models=100 --sample-size=%d %s".formatted(place(SAMPLE_HOURS), fits);
    return fleet.run("trainer", cluster, "training,feedback", options.split(" "));
  }

  private void cobra(Object... words) {
    Cobra.Result result = Cobra.run((Object[]) onThePipeline(words));
    assertThat(result.status()).as(result.err()).isZero();
  }

  private void cobraOf(Fleet fleet, Object... words) {
    CobraProcess command = fleet.start("operator", Map.of(), onThePipeline(words));
    assertThat(command.awaitExit()).as(command::log).isZero();
  }

  private String[] onThePipeline(Object... words) {
    return Stream.concat(
            Stream.of(words).map(String::valueOf),
            Stream.of("--bootstrap-servers", cluster.bootstrapServers(), "--name", cluster.name()))
        .toArray(String[]::new);
  }

  private CobraModel load(String version) {
    return Kafka.models(cluster).load(Long.parseLong(version)).withVersion(version);
  }

  private CobraModel knowingAll(CobraModel model) {
    return model.knowing(known.stream().map(HistoryUpgradeIT::row).toList());
  }

  private List<String> offline(CobraModel model, int hour) {
    return predictions(knowingAll(model), hour);
  }

  private static List<String> predictions(CobraModel model, int hour) {
    return places(hour, hour + 1).stream()
        .map(place -> PredictionEncoder.json().encode(model.predict(features(place))))
        .map(json -> new String(json, UTF_8))
        .toList();
  }

  private static Row row(int place) {
    return Readings.row(place % Readings.METERS, place / Readings.METERS);
  }

  private static Row features(int place) {
    Row row = row(place);
    return Row.builder()
        .text("at", row.text(row.indexOf("at")))
        .text("meter", row.text(row.indexOf("meter")))
        .number("heat", row.number(row.indexOf("heat")))
        .build();
  }

  private static byte[] label(int place) {
    Row row = row(place);
    return Double.toString(row.number(row.indexOf("load"))).getBytes(UTF_8);
  }

  private static List<Integer> places(int fromHour, int untilHour) {
    return IntStream.range(place(fromHour), place(untilHour)).boxed().toList();
  }

  private static int place(int hour) {
    return hour * Readings.METERS;
  }
}
