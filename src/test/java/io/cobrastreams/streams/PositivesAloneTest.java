package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Logs;
import io.cobrastreams.testing.Payments;
import io.cobrastreams.testing.Payments.Payment;
import io.cobrastreams.topology.JoinMark;
import io.cobrastreams.topology.RequestMark;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.feedback.JoinedLabels;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Feedback that brings labels of one class only. */
class PositivesAloneTest implements FeedbackListener {
  private static final Topics TOPICS = Topics.named("t");
  private static final TrainingSettings PLAIN = Payments.settings().build();
  private static final TrainingSettings BY_DEFAULT = PLAIN.toBuilder().defaultLabel("no").build();
  private static final int DELAY = (int) (Payments.DELAY.toMillis() / Payments.STEP);
  private static final List<Payment> PAYMENTS = Payments.of(7500, -2.5);

  private final List<String> judged = new ArrayList<>();
  private FormatSettings formats = FormatSettings.defaults();
  private CobraModel serving;
  private TopologyTestDriver driver;

  @TempDir Path folder;

  @Override
  public void judged(Prediction prediction, String trueClass) {
    judged.add(trueClass);
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  @Test
  void aRecordGoesToTrainingAtOnceAndItsLabelReplacesIt() {
    start(BY_DEFAULT);
    record(0);
    label(0, "yes");

    List<TestRecord<String, String>> rows = training();
    assertThat(labelsOf(rows)).containsExactly("no", "yes");
    assertThat(JoinMark.in(rows.get(0).headers())).isEqualTo(JoinMark.in(rows.get(1).headers()));
    assertThat(rows).map(row -> JoinMark.isDefault(row.headers())).containsExactly(true, false);
  }

  @Test
  void neitherAnEarlyLabelNorARecordThatIsSentAgainGivesWayToTheDefault() {
    start(BY_DEFAULT);
    label(0, "yes");
    record(0);
    send(TOPICS.features(), 0, RowEncoder.json(PAYMENTS.get(0).features()), DELAY + 1);

    assertThat(labelsOf(training())).containsExactly("yes");
  }

  @Test
  void allPredictionsAreJudgedOnceTheirDelayHasPassedAndNoneSooner() {
    start(BY_DEFAULT);
    IntStream.range(0, 3).forEach(this::recordAndPrediction);
    label(1, "yes");

    driver.advanceWallClockTime(Payments.DELAY.minusMinutes(1));
    assertThat(judged).isEmpty();
    driver.advanceWallClockTime(Duration.ofMinutes(2));
    driver.advanceWallClockTime(Duration.ofDays(3));
    assertThat(judged).containsExactly("no", "yes", "no");
  }

  @Test
  void inAReplayTheRecordsTellTheTimeButOneThatIsDatedFarAheadDoesNot() {
    start(BY_DEFAULT);
    IntStream.range(0, 20).forEach(this::recordAndPrediction);
    record(7000);
    driver.advanceWallClockTime(Duration.ofMinutes(1));
    assertThat(judged).isEmpty();

    IntStream.range(DELAY + 20, DELAY + 40).forEach(this::record);
    driver.advanceWallClockTime(Duration.ofMinutes(1));
    assertThat(judged).hasSize(20);
  }

  @Test
  void withoutADefaultOneClassIsHeldBackUntilAnotherShows() {
    serving = new Trainer(PLAIN).train(filled(600));
    start(PLAIN);
    IntStream.range(0, 30).forEach(this::record);

    List<String> log =
        Logs.of("io.cobrastreams", () -> IntStream.range(0, 12).forEach(n -> label(n, "yes")));
    driver.advanceWallClockTime(Duration.ofDays(30));
    List<TestRecord<String, String>> rows = new ArrayList<>(training());
    assertThat(rows).hasSizeBetween(1, 9);
    assertThat(log).singleElement().asString().contains("--default-label");

    record(200);
    label(200, "no");
    rows.addAll(training());
    assertThat(rows)
        .extracting(TestRecord::key)
        .containsExactlyElementsOf(
            IntStream.concat(IntStream.range(0, 12), IntStream.of(200))
                .mapToObj(n -> "p" + n)
                .toList());
  }

  @Test
  void oneClassIsNotHeldBackWhereMostRecordsGetALabel() {
    start(PLAIN);
    for (int n = 0; n < 25; n++) {
      record(n);
      label(n, "yes");
    }

    assertThat(training()).hasSize(25);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onceThereIsADefaultTheRecordsThatWaitAreSentWithThoseThatWereHeld(boolean asActivity) {
    serving = new Trainer(PLAIN).train(filled(600));
    start(asActivity ? PLAIN.toBuilder().by(List.of("terminal")).build() : PLAIN);
    IntStream.range(0, 30).forEach(this::record);
    IntStream.range(0, 12).forEach(n -> label(n, "yes"));
    assertThat(labelsOf(training())).filteredOn("yes"::equals).hasSizeLessThan(12);

    serving = new Trainer(BY_DEFAULT).train(Payments.rows(PAYMENTS.subList(0, 400)));
    driver.advanceWallClockTime(Duration.ofSeconds(2));
    driver.advanceWallClockTime(Duration.ofSeconds(2));

    assertThat(labelsOf(training())).hasSize(30).filteredOn("yes"::equals).hasSize(12);
  }

  @Test
  void theRowOfARequestIsReadWhateverTheTopicsFormat() {
    formats = FormatSettings.builder().input(InputFormat.AVRO).build();
    start(BY_DEFAULT);

    driver
        .createInputTopic(TOPICS.features(), new StringSerializer(), new ByteArraySerializer())
        .pipeInput(
            new TestRecord<>(
                "p0", RowEncoder.json(PAYMENTS.get(0).features()), RequestMark.headers()));

    assertThat(labelsOf(training())).containsExactly("no");
  }

  private static List<Row> filled(int count) {
    return Payments.rows(PAYMENTS.subList(0, count)).stream()
        .map(BY_DEFAULT.reading()::filled)
        .toList();
  }

  private void start(TrainingSettings training) {
    Wiring wiring =
        new Wiring(
            TOPICS, StreamSettings.builder().formats(formats).build(), PipelineListener.NONE);
    Properties config = new Properties();
    config.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    driver =
        new TopologyTestDriver(
            FeedbackTopology.build(
                wiring,
                FeedbackSettings.of(training, true),
                this,
                () -> Optional.ofNullable(serving),
                new JoinedLabels()),
            config,
            Instant.now());
  }

  private void record(int n) {
    send(TOPICS.features(), n, RowEncoder.json(PAYMENTS.get(n).features()), 0);
  }

  private void recordAndPrediction(int n) {
    record(n);
    String json =
        """
        {"class":"no","probabilities":{"no":0.9,"yes":0.1},"candidates":["no"],"label":"fraud","neighbors":1}""";
    send(TOPICS.predictions(), n, json.getBytes(UTF_8), 0);
  }

  private void label(int n, String value) {
    send(TOPICS.labels(), n, value.getBytes(UTF_8), DELAY);
  }

  private void send(String topic, int n, byte[] value, int stepsLater) {
    driver
        .createInputTopic(topic, new StringSerializer(), new ByteArraySerializer())
        .pipeInput("p" + n, value, PAYMENTS.get(n).time() + stepsLater * Payments.STEP);
  }

  private List<TestRecord<String, String>> training() {
    return driver
        .createOutputTopic(TOPICS.training(), new StringDeserializer(), new StringDeserializer())
        .readRecordsToList();
  }

  private static List<String> labelsOf(List<TestRecord<String, String>> rows) {
    return rows.stream()
        .map(row -> row.value().replaceAll(".*\"fraud\":\"(\\w+).*", "$1"))
        .toList();
  }
}
