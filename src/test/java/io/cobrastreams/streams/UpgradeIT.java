package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.topology.training.SampleAdmin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The upgrade steps of docs/operations.md, from each release's own build and under load. */
class UpgradeIT {
  private static final List<Row> SEED_ROWS = World.USUAL.rows(-150, 0);
  private static final int BATCH = 50;

  /** Labels wait behind the traffic, so the join must keep up with it even on a busy machine. */
  private static final int RECORDS_A_SECOND = 50;

  /** The first of some records that the traffic never reaches, and that come after their labels. */
  private static final int LATE = 10_000_000;

  private final Cluster cluster = TestBroker.cluster();
  private final List<Row> taught = new ArrayList<>(SEED_ROWS);
  private final Map<String, CobraModel> models = new HashMap<>();
  private final PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
  @TempDir Path folder;

  @ParameterizedTest(name = "release {0}")
  @ValueSource(ints = {1, 2})
  void thisBuildTakesOverARunningPipelineAndLosesNothing(int release) throws Exception {
    int format = formatOf(World.USUAL.model());
    try (Fleet released = new Fleet(folder, Prerequisites.release(release));
        Fleet upgraded = new Fleet(folder)) {
      Kafka.sendRows(cluster, cluster.topics().training(), SEED_ROWS);
      CobraProcess oldTrainer = trainer(released);
      CobraProcess oldScorer = released.run("old", cluster, "scoring");
      oldTrainer.awaitLog("Published model 1");
      CobraProcess trainer;
      try (Traffic traffic = new Traffic(cluster, RECORDS_A_SECOND, World.USUAL::row)) {
        traffic.awaitFlow();
        label(0);
        send(cluster.topics().labels(), LATE, UpgradeIT::truth);
        assertThat(formatOf(awaitFitOfAllThatWasTaught())).isEqualTo(release);
        awaitInTheJoin(0, 5 * BATCH);
        awaitInTheJoin(LATE, LATE + BATCH);

        // Scorers first. The old one stays, to meet a model of this build.
        upgraded.run("new", cluster, "scoring");
        eventually().until(() -> Fleet.members(cluster, "scoring", 1) == 2);
        traffic.awaitFlow();

        // Then the trainer and the join, on the same folder. Labels come before, between and after.
        label(BATCH);
        oldTrainer.stop();
        label(2 * BATCH);
        trainer = trainer(upgraded);
        label(3 * BATCH);
        CobraModel ours = awaitFitOfAllThatWasTaught();
        assertThat(formatOf(ours)).isEqualTo(format);
        if (format > release) {
          oldScorer.awaitLog("has format " + format).awaitLog("keeps serving");
        } else {
          oldScorer.awaitLog("Serving model " + ours.version());
        }
        awaitAPredictionBy(ours);
        traffic.awaitFlow();
        oldScorer.stop();
        traffic.awaitFlow();

        Set<String> versions = traffic.audit(this::model);
        assertThat(versions.stream().map(this::model).map(UpgradeIT::formatOf))
            .contains(release, format);
        assertEveryPredictionHasTheBytesThatThisBuildGives();
      }

      // With the folder lost, changelogs that both builds wrote must bring all back.
      trainer.stop();
      upgraded.wipe("trainer");
      trainer(upgraded);
      label(4 * BATCH);
      send(cluster.topics().features(), LATE, number -> RowEncoder.json(World.USUAL.row(number)));
      taught.addAll(World.USUAL.rows(LATE, LATE + BATCH));
      CobraModel last = awaitFitOfAllThatWasTaught();
      assertThat(Kafka.read(cluster, cluster.topics().training())).hasSameSizeAs(taught);

      if (release == 1) {
        assertAReplayGivesTheOldRowsTheirKeys();
      } else {
        assertThat(sample()).allMatch(row -> row.key() != null);
      }
      if (format > release) {
        assertAnOldScorerServesNothingIfLeftWith(last, released);
      }
    }
  }

  private void assertAnOldScorerServesNothingIfLeftWith(CobraModel model, Fleet released) {
    Kafka.models(cluster).publish(model, OptionalInt.of(1));
    CobraProcess tooOld = released.run("old", cluster, "scoring").awaitLog("is running");
    assertThat(tooOld.awaitLog("has format " + formatOf(model)).log())
        .doesNotContain("Serving model");
  }

  private CobraProcess trainer(Fleet fleet) {
    return fleet.run(
        "trainer",
        cluster,
        "training,feedback",
        "--label=y",
        "--quiet-period=1s",
        "--fit-interval=5s",
        "--keep-models=100");
  }

  /** Sends the true values of a batch of the traffic's records, of which some were no rows. */
  private void label(int from) {
    send(cluster.topics().labels(), from, UpgradeIT::truth);
    IntStream.range(from, from + BATCH)
        .filter(number -> !Traffic.isBad(number))
        .forEach(number -> taught.add(World.USUAL.row(number)));
  }

  private static byte[] truth(int number) {
    Row row = World.USUAL.row(number);
    return Double.toString(row.number(row.indexOf("y"))).getBytes(UTF_8);
  }

  private void send(String topic, int from, IntFunction<byte[]> value) {
    Kafka.send(
        cluster,
        IntStream.range(from, from + BATCH)
            .mapToObj(number -> new ProducerRecord<>(topic, Kafka.key(number), value.apply(number)))
            .toList());
  }

  private void awaitInTheJoin(int from, int to) {
    String changelog = cluster.name() + "-feedback-pending-changelog";
    List<Integer> keys = IntStream.range(from, to).filter(n -> !Traffic.isBad(n)).boxed().toList();
    eventually()
        .untilAsserted(
            () ->
                assertThat(Kafka.read(cluster, changelog).stream().map(Kafka::number))
                    .containsAll(keys));
  }

  /** Also requires that the sample has each of those rows once, cell for cell, and no other. */
  private CobraModel awaitFitOfAllThatWasTaught() {
    eventually().untilAsserted(() -> assertThat(newest().rows()).isEqualTo(taught.size()));
    assertTheSampleIsWhole();
    assertThat(newest().promoted()).as(newest().verdict()).isTrue();
    return model(Long.toString(newest().version()));
  }

  private void assertTheSampleIsWhole() {
    assertThat(sample())
        .extracting(stored -> stored.row(Row.builder()).toString())
        .containsExactlyInAnyOrderElementsOf(taught.stream().map(Row::toString).toList());
  }

  private void assertAReplayGivesTheOldRowsTheirKeys() {
    assertThat(sample()).filteredOn(row -> row.key() == null).hasSizeGreaterThan(SEED_ROWS.size());
    try (SampleAdmin admin = new SampleAdmin(cluster, Guarantee.EXACTLY_ONCE)) {
      assertThat(admin.replay()).isTrue();
    }
    eventually()
        .untilAsserted(
            () -> assertThat(sample()).hasSameSizeAs(taught).allMatch(row -> row.key() != null));
    assertTheSampleIsWhole();
  }

  private void awaitAPredictionBy(CobraModel model) {
    eventually()
        .until(
            () ->
                predictions().stream()
                    .map(record -> decoder.decode(record.value()).model())
                    .anyMatch(model.version()::equals));
  }

  /** Whichever build made it: the interval, the machines' outputs and the spelling too. */
  private void assertEveryPredictionHasTheBytesThatThisBuildGives() {
    PredictionEncoder encoder = PredictionEncoder.json();
    for (ConsumerRecord<byte[], byte[]> record : predictions()) {
      CobraModel model = model(decoder.decode(record.value()).model());
      byte[] ours = encoder.encode(model.predict(World.USUAL.row(Kafka.number(record))));
      assertThat(new String(record.value(), UTF_8)).isEqualTo(new String(ours, UTF_8));
    }
  }

  private List<ConsumerRecord<byte[], byte[]>> predictions() {
    return Kafka.read(cluster, cluster.topics().predictions());
  }

  private List<TrainingRow> sample() {
    try (SampleAdmin admin = new SampleAdmin(cluster, Guarantee.EXACTLY_ONCE)) {
      return admin.rows();
    }
  }

  private PublishedModel newest() {
    List<PublishedModel> all = Kafka.models(cluster).catalog().models();
    return all.get(all.size() - 1);
  }

  private CobraModel model(String version) {
    return models.computeIfAbsent(
        version, key -> Kafka.models(cluster).load(Long.parseLong(key)).withVersion(key));
  }

  /** The version's low byte ends the header. */
  static int formatOf(CobraModel model) {
    return model.toBytes()[7];
  }
}
