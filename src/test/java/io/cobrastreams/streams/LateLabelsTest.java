package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.feedback.JoinedLabels;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Feedback under a time column. Record n has the heat n, the prediction n and the label n. */
class LateLabelsTest implements FeedbackListener {
  private static final Topics TOPICS = Topics.named("t");
  private static final Duration DELAY = Duration.ofDays(2);
  private static final TrainingSettings TRAINING = Readings.settings().labelDelay(DELAY).build();
  private static final FeedbackSettings USUAL = FeedbackSettings.of(TRAINING, true);
  private static final FeedbackSettings LABEL_ALONE =
      FeedbackSettings.of(TrainingSettings.forLabel("load").build(), true);
  private static final long HOUR = 3_600_000;

  private final List<String> judged = new ArrayList<>();
  private int joined;
  private int unmatched;
  private String key = "m0";
  private long step = HOUR;
  private CobraModel serving;
  private TopologyTestDriver driver;
  @TempDir Path folder;

  @Override
  public void judged(Prediction prediction, double truth) {
    judged.add((int) prediction.value() + " vs " + (int) truth);
  }

  @Override
  public void labelJoined() {
    joined++;
  }

  @Override
  public void labelUnmatched() {
    unmatched++;
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  @ParameterizedTest
  @CsvSource({"60, 100", "5, 150"})
  void anEntitysLabelsTwoDaysLateAreAllJoinedAndThenAllStateExpires(int minutes, int count) {
    step = minutes * 60_000L;
    start(USUAL);

    sendWithLabelsTwoDaysLate(count);

    assertEachHasItsOwnLabel(count);
    try (var entries = driver.<Bytes, byte[]>getKeyValueStore("pending").all()) {
      entries.forEachRemaining(entry -> assertThat(entry.value.length).isLessThan(16 << 10));
    }
    driver.advanceWallClockTime(Duration.ofDays(5));
    try (var entries = driver.getKeyValueStore("pending").all()) {
      assertThat(entries).isExhausted();
    }
    assertThat(unmatched).isZero();
  }

  @Test
  void aJoinThatIsToldOnlyTheLabelTakesTheDelayAndTheTimeColumnFromTheModel() {
    serving = model();
    start(LABEL_ALONE);

    sendWithLabelsTwoDaysLate(60);

    assertEachHasItsOwnLabel(60);
  }

  @Test
  void recordsThatWereReadBeforeTheModelAreFoundByTheirTimeToo() {
    start(LABEL_ALONE);
    for (int n = 0; n < 9; n++) {
      record(n, n * HOUR);
      prediction(n, n * HOUR);
    }
    serving = model();

    IntStream.range(0, 9).forEach(n -> label(n, 9 * HOUR));

    assertEachHasItsOwnLabel(9);
  }

  @Test
  void aWindowThatIsSetWinsOverTheDelayWithOneWarning() {
    PrintStream err = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
    try {
      start(USUAL.withWindow(Duration.ofDays(1)));
      sendWithLabelsTwoDaysLate(5);
    } finally {
      System.setErr(err);
    }
    driver.advanceWallClockTime(Duration.ofDays(2));

    assertThat(training()).isEmpty();
    assertThat(unmatched).isEqualTo(5);
    assertThat(log.toString(StandardCharsets.UTF_8))
        .containsOnlyOnce("Labels come 2 days late, but records wait only 1 day");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 9, 45})
  void inAnyOrderOfArrivalEachLabelMeetsTheRecordAndThePredictionOfItsTime(int count) {
    start(FeedbackSettings.of(TRAINING.toBuilder().entity("@key").build(), true));
    for (int seed = 0; seed < 4; seed++) {
      key = "k" + seed;
      Random random = new Random(seed);
      List<Runnable> events = new ArrayList<>();
      for (int n : IntStream.range(0, count).toArray()) {
        events.add(() -> record(n, n * HOUR));
        events.add(() -> prediction(n, n * HOUR));
        events.add(() -> label(n, random.nextInt(count) * HOUR));
      }
      Collections.shuffle(events, random);

      events.forEach(Runnable::run);

      assertEachHasItsOwnLabel(count);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 70})
  void recordsThatWereSentInOneMillisecondGetTheirOwnLabels(int count) {
    start(USUAL);
    label(count - 1, 5);
    IntStream.range(0, count).forEach(n -> record(n, 0));
    IntStream.range(0, count).forEach(n -> prediction(n, 0));

    IntStream.range(1, count).forEach(n -> label(count - 1 - n, 5));

    assertEachHasItsOwnLabel(count);
  }

  @Test
  void aLabelOfATimeThatHasNoRecordGoesToNoOther() {
    start(USUAL);
    record(0, 0);
    label(1, 1);
    driver.advanceWallClockTime(Duration.ofDays(5));

    assertThat(training()).isEmpty();
    assertThat(unmatched).isOne();
  }

  @Test
  void aCorrectionReachesARecordFromLongAgo() {
    start(USUAL);
    IntStream.range(0, 90).forEach(n -> record(n, n * HOUR));
    label(1, 90 * HOUR);
    send(TOPICS.labels(), row(1, 7), 91 * HOUR);

    assertThat(training()).containsExactly(row(1, 1), row(1, 7));
  }

  @Test
  void aLabelThatNamesNoTimeGoesToTheNewestRecordBeforeIt() {
    start(USUAL);
    IntStream.range(0, 90).forEach(n -> record(n, n * HOUR));
    send(TOPICS.labels(), "7", 80 * HOUR + 1);

    assertThat(training()).containsExactly(row(80, 7));
  }

  @Test
  void underAKeyOfItsOwnARecordGetsALabelThatNamesAnotherTime() {
    key = "order-1";
    start(USUAL);
    record(0, 0);
    label(3, 1);

    assertThat(training()).containsExactly(row(0, 3));
  }

  @Test
  void datesThatOnlyAFitCanReadGoByTheirText() {
    start(USUAL);
    send(TOPICS.features(), "{\"at\":\"01/03/2024\"}", 0);
    send(TOPICS.features(), "{\"at\":\"02/03/2024\"}", 1);
    send(TOPICS.labels(), "{\"at\":\"01/03/2024\",\"load\":7}", 2);

    assertThat(training()).containsExactly("{\"at\":\"01/03/2024\",\"load\":7}");
  }

  @Test
  void aLabelCanNameItsRecordsTimestamp() {
    start(FeedbackSettings.of(TRAINING.toBuilder().time("@timestamp").build(), true));
    send(TOPICS.features(), "{\"heat\":0}", 0);
    send(TOPICS.features(), "{\"heat\":1}", HOUR);
    send(TOPICS.labels(), "{\"@timestamp\":\"" + Readings.START + "\",\"load\":7}", 2 * HOUR);

    assertThat(training()).containsExactly("{\"heat\":0,\"load\":7}");
  }

  private static CobraModel model() {
    return new Trainer(TRAINING).train(Readings.hours(0, 200));
  }

  private void start(FeedbackSettings settings) {
    Wiring wiring = new Wiring(TOPICS, StreamSettings.builder().build(), PipelineListener.NONE);
    Properties config = new Properties();
    config.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    driver =
        new TopologyTestDriver(
            FeedbackTopology.build(
                wiring, settings, this, () -> Optional.ofNullable(serving), new JoinedLabels()),
            config,
            Instant.now());
  }

  private void sendWithLabelsTwoDaysLate(int count) {
    int lag = (int) (DELAY.toMillis() / step);
    for (int n = 0; n < count + lag; n++) {
      if (n < count) {
        record(n, n * step);
        prediction(n, n * step);
      }
      if (n >= lag) {
        label(n - lag, n * step + 1);
      }
      driver.advanceWallClockTime(Duration.ofMillis(step));
    }
  }

  private void assertEachHasItsOwnLabel(int count) {
    assertThat(training())
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, count).mapToObj(n -> row(n, n)).toList());
    assertThat(judged)
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, count).mapToObj(n -> n + " vs " + n).toList());
    assertThat(joined).isEqualTo(count);
    judged.clear();
    joined = 0;
  }

  private String cells(int n) {
    return "\"at\":\"%s\",\"meter\":\"m0\",\"heat\":%s"
        .formatted(Readings.START.plusMillis(n * step), n);
  }

  private String row(int n, int load) {
    return "{" + cells(n) + ",\"load\":" + load + "}";
  }

  private void record(int n, long sent) {
    send(TOPICS.features(), "{" + cells(n) + "}", sent);
  }

  private void prediction(int n, long sent) {
    String json = "{\"prediction\":%s,\"lower\":0,\"upper\":9999,\"neighbors\":1}";
    send(TOPICS.predictions(), json.formatted(n), sent);
  }

  /** Sends the whole row, or the label alone with its time spelled another way. */
  private void label(int n, long sent) {
    String alone = "{\"at\":%s,\"load\":%s}".formatted(Readings.START.toEpochMilli() + n * step, n);
    send(TOPICS.labels(), n % 2 == 0 ? row(n, n) : alone, sent);
  }

  private void send(String topic, String value, long sent) {
    driver
        .createInputTopic(topic, new StringSerializer(), new StringSerializer())
        .pipeInput(key, value, Readings.START.plusMillis(sent));
  }

  private List<String> training() {
    return driver
        .createOutputTopic(TOPICS.training(), new StringDeserializer(), new StringDeserializer())
        .readValuesToList();
  }
}
