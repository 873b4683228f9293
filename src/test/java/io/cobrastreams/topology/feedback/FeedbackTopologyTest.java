package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.FeedbackListener;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.streams.FeedbackTopology;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.Wiring;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FeedbackTopologyTest implements FeedbackListener {
  private static final Topics TOPICS = Topics.named("t");
  private static final Duration WINDOW = Duration.ofHours(1);
  private static final long MINUTE = 60_000;

  private final List<String> judged = new ArrayList<>();
  private int unmatched;
  private int tooLarge;
  private Topology topology;
  private TopologyTestDriver driver;
  @TempDir Path folder;

  @Override
  public void judged(Prediction prediction, double truth) {
    judged.add(prediction.value() + " vs " + truth);
  }

  @Override
  public void judged(Prediction prediction, String trueClass) {
    judged.add(prediction.classification().predicted() + " vs " + trueClass);
  }

  @Override
  public void labelUnmatched() {
    unmatched++;
  }

  @Override
  public void recordTooLarge() {
    tooLarge++;
  }

  @BeforeEach
  void start() {
    start(true);
  }

  private void start(boolean train) {
    FeedbackSettings feedback = new FeedbackSettings("y", WINDOW, train);
    topology =
        FeedbackTopology.build(
            new Wiring(TOPICS, StreamSettings.builder().build(), PipelineListener.NONE),
            feedback,
            this);
    Properties config = new Properties();
    config.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    driver = new TopologyTestDriver(topology, config, Instant.now());
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"FPL", "FLP", "PFL", "PLF", "LFP", "LPF"})
  void recordPredictionAndLabelMeetInAnyOrder(String order) {
    for (char step : order.toCharArray()) {
      switch (step) {
        case 'F' -> features("k", "{\"a\":1,\"color\":\"red\",\"b\":null}", 0);
        case 'P' -> prediction("k", 6.5, 0);
        default -> label("k", "7", MINUTE);
      }
    }
    assertThat(training()).containsExactly("{\"a\":1,\"color\":\"red\",\"b\":null,\"y\":7}");
    assertThat(judged).containsExactly("6.5 vs 7.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"08789\"", "1234567890123456789", "-1234567890123456789"})
  void aCodeKeepsAllItsDigitsThroughTheJoin(String code) {
    features("k", "{\"id\":" + code + "}", 0);
    label("k", "7", 1);
    assertThat(training()).containsExactly("{\"id\":" + code + ",\"y\":7}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"7", "\"7\"", " 7.0\n", "{\"y\":7}", "{\"id\":\"k\",\"Y\":\"7\"}"})
  void aLabelIsANumberOrARecordThatHoldsIt(String value) {
    features("k", "{\"a\":1}", 0);
    label("k", value, 1);
    assertThat(training()).containsExactly("{\"a\":1,\"y\":7}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Gone away", "\"Gone\\u0020away\"", "{\"y\":\"Gone away\"}"})
  void aClassIsAWordOrARecordThatHoldsItAndCanBeCorrected(String value) {
    features("k", "{\"a\":1}", 0);
    label("k", value, 1);
    label("k", "Stayed", 2);

    assertThat(training())
        .containsExactly("{\"a\":1,\"y\":\"Gone away\"}", "{\"a\":1,\"y\":\"Stayed\"}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"10%", "$10", "10,00 €"})
  void aLabelWithAUnitIsAClassOrANumberAsThePredictionIs(String word) {
    features("class", "{\"a\":1}", 0);
    send(
        TOPICS.predictions(),
        "class",
        """
        {"class":"none","probabilities":{"none":1},"candidates":["none"],"label":"y","neighbors":1,"model":"1"}""",
        0);
    features("number", "{\"a\":1}", 0);
    prediction("number", 6.5, 0);

    label("class", "{\"y\":\"" + word + "\"}", 1);
    label("number", "{\"y\":\"" + word + "\"}", 1);

    assertThat(judged).containsExactly("none vs " + word, "6.5 vs 10.0");
    assertThat(training()).hasSize(2).containsOnly("{\"a\":1,\"y\":\"" + word + "\"}");
  }

  @Test
  void aLabelMayBeOlderThanItsRecord() {
    label("k", "7", 0);
    features("k", "{\"a\":1}", MINUTE);
    assertThat(training()).containsExactly("{\"a\":1,\"y\":7}");
  }

  @Test
  void theTrueValueReplacesOneThatTheRecordCarried() {
    features("k", "{\"Y\":0,\"a\":1}", 0);
    label("k", "7", 1);
    assertThat(training()).containsExactly("{\"a\":1,\"y\":7}");
  }

  @Test
  void aLabelOutsideTheWindowIsCountedAsUnmatchedAndAllStateExpires() {
    features("k", "{\"a\":1}", 0);
    label("k", "7", WINDOW.toMillis() + 1);
    label("stranger", "7", 0);
    driver.advanceWallClockTime(WINDOW.minusMinutes(1));
    assertThat(unmatched).isZero();

    driver.advanceWallClockTime(Duration.ofMinutes(10));

    assertThat(unmatched).isEqualTo(2);
    assertThat(training()).isEmpty();
    try (var entries = driver.getKeyValueStore(Joiner.STORE).all()) {
      assertThat(entries).isExhausted();
    }
  }

  @Test
  void underAReusedKeyEachLabelGoesToTheNewestRecordBeforeIt() {
    features("sensor", "{\"a\":1}", 0);
    features("sensor", "{\"a\":2}", 2 * MINUTE);
    prediction("sensor", 11, 0);
    prediction("sensor", 22, 2 * MINUTE);
    label("sensor", "20", 3 * MINUTE);
    label("sensor", "10", MINUTE);
    assertThat(training()).containsExactly("{\"a\":2,\"y\":20}", "{\"a\":1,\"y\":10}");
    assertThat(judged).containsExactly("22.0 vs 20.0", "11.0 vs 10.0");
  }

  @Test
  void aRepeatedLabelDoesNotAttachItselfToTheNextRecord() {
    features("k", "{\"a\":1}", 0);
    label("k", "10", 1);
    label("k", "10", 2);
    features("k", "{\"a\":2}", 3);
    label("k", "20", 4);
    assertThat(training()).containsExactly("{\"a\":1,\"y\":10}", "{\"a\":2,\"y\":20}");
  }

  @Test
  void aLabelWhoseRecordWasCrowdedOutIsNotGivenToAnother() {
    for (int i = 0; i < 3 * PendingJoin.MAX_EVENTS; i++) {
      features("busy", "{\"a\":" + i + "}", 10L * i);
    }
    label("busy", "7", 1);
    assertThat(training()).isEmpty();
    assertThat(unmatched).isEqualTo(1);
  }

  @Test
  void aLabelWhoseRecordWasTooLargeToKeepIsNotGivenToAnother() {
    String bulk = "x".repeat(PendingJoin.MAX_BYTES / 2);
    features("k", "{\"a\":1,\"note\":\"" + bulk + "\"}", 0);
    features("k", "{\"a\":2,\"note\":\"" + bulk + "\"}", 10);
    label("k", "10", 1);
    label("k", "20", 11);
    assertThat(training()).singleElement().asString().startsWith("{\"a\":2").endsWith("\"y\":20}");
    assertThat(tooLarge).isOne();
  }

  @Test
  void aRecordTooLargeOnItsOwnIsCountedAndItsLabelGoesToNoOther() {
    features("k", "{\"a\":1}", 0);
    features("k", "{\"a\":2,\"note\":\"" + "x".repeat(PendingJoin.MAX_BYTES) + "\"}", 10);
    prediction("k", 22, 10);
    label("k", "20", 11);

    assertThat(training()).isEmpty();
    assertThat(tooLarge).isOne();
    assertThat(judged).containsExactly("22.0 vs 20.0");
  }

  @Test
  void aCorrectionGoesToItsOwnRecordAndNotToTheKeysNextOne() {
    long hour = WINDOW.toMillis() / 24;
    long now = 0;
    for (int[] step : new int[][] {{1, -1}, {21, 10}, {22, 11}, {25, -2}, {45, 20}}) {
      for (; now < step[0]; now++) {
        driver.advanceWallClockTime(Duration.ofMillis(hour));
      }
      if (step[1] < 0) {
        features("k", "{\"a\":" + -step[1] + "}", now * hour);
      } else {
        label("k", Integer.toString(step[1]), now * hour);
      }
    }

    List<TestRecord<String, String>> rows = read(TOPICS.training());
    assertThat(rows)
        .extracting(TestRecord::value)
        .containsExactly("{\"a\":1,\"y\":10}", "{\"a\":1,\"y\":11}", "{\"a\":2,\"y\":20}");
    assertThat(rows.get(1).headers())
        .isEqualTo(rows.get(0).headers())
        .isNotEqualTo(rows.get(2).headers());
    assertThat(unmatched).isZero();
  }

  @Test
  void aRecordThatIsReadLateTakesItsLabelBack() {
    features("k", "{\"a\":1}", 0);
    label("k", "20", 3);
    features("k", "{\"a\":2}", 2);

    assertThat(training())
        .containsExactly("{\"a\":1,\"y\":20}", "{\"a\":1,\"y\":null}", "{\"a\":2,\"y\":20}");
  }

  @Test
  void howeverTheTopicsInterleaveEachRecordEndsWithItsNewestLabel() {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      String key = "k" + seed;
      int records = 0;
      int labels = 0;
      while (records < 4 || labels < 8) {
        if (labels == 8 || (records < 4 && random.nextInt(3) == 0)) {
          features(key, "{\"a\":" + records + "}", 10L * records++);
        } else {
          label(key, Integer.toString(labels), 5L * labels++ + 1);
        }
      }
      Map<String, String> newest = new HashMap<>();
      training().forEach(row -> newest.put(row.split(",")[0], row));
      assertThat(newest.values())
          .containsExactlyInAnyOrder(
              "{\"a\":0,\"y\":1}", "{\"a\":1,\"y\":3}", "{\"a\":2,\"y\":5}", "{\"a\":3,\"y\":7}");
    }
  }

  @Test
  void recordsOfOneMillisecondTakeTheirLabelsInTurn() {
    features("k", "{\"a\":1}", 0);
    features("k", "{\"a\":1}", 0);
    label("k", "10", 1);
    label("k", "20", 2);

    assertThat(read(TOPICS.training()))
        .extracting(TestRecord::headers)
        .hasSize(2)
        .doesNotHaveDuplicates();
  }

  @Test
  void aPredictionThatWasStampedAnewIsJudgedByItsRecordsLabel() {
    features("k", "{\"a\":1}", 0);
    features("k", "{\"a\":2}", 10);
    label("k", "10", 1);
    label("k", "20", 11);
    Headers original = new RecordHeaders().add(Timestamps.ORIGINAL_HEADER, "10".getBytes(UTF_8));
    String json = "{\"prediction\":22,\"lower\":0,\"upper\":30,\"neighbors\":1}";
    driver
        .createInputTopic(TOPICS.predictions(), new StringSerializer(), new StringSerializer())
        .pipeInput(new TestRecord<>("k", json, original, 5L));

    assertThat(judged).containsExactly("22.0 vs 20.0");
  }

  @Test
  void aJoinOfFormatOneGoesOnWhereItWasAndRepeatsNothing() {
    driver
        .getKeyValueStore(Joiner.STORE)
        .put(Bytes.wrap("k".getBytes(UTF_8)), Fixtures.formatOne("feedback.pending"));

    label("k", "7", 1001);
    prediction("k", 6.5, 2000);

    assertThat(training()).containsExactly("{\"a\":0.25,\"shop\":\"north\",\"y\":7}");
    assertThat(judged).containsExactly("6.5 vs 1.5");
  }

  @Test
  void aForeignPredictionThatIsNotFiniteIsPassedOver() {
    features("k", "{\"a\":1}", 0);
    send(
        TOPICS.predictions(),
        "k",
        "{\"prediction\":1e999,\"lower\":0,\"upper\":1,\"neighbors\":1}",
        0);
    label("k", "7", 1);
    assertThat(judged).isEmpty();
    assertThat(training()).hasSize(1);
  }

  @Test
  void aRecordFromTheFarFutureDoesNotEndJoining() {
    features("k", "{\"a\":1}", 0);
    features("wrong clock", "{\"a\":1}", Long.MAX_VALUE / 2);
    driver.advanceWallClockTime(Duration.ofMinutes(20));
    label("k", "7", 1);
    assertThat(training()).hasSize(1);
  }

  @Test
  void onlyBadLabelsBecomeDeadLetters() {
    features("k", "{oops", 0);
    features(null, "{\"a\":1}", 0);
    send(TOPICS.predictions(), "k", "not ours", 0);
    label("k", null, 0);
    label("other", "1", 0);
    label("other", "2", 1);
    label("k", "{\"y\":\"many\"}", 0);
    label("k", "Infinity", 0);
    label(null, "7", 0);

    List<TestRecord<String, String>> letters = read(TOPICS.deadLetters());

    assertThat(letters)
        .extracting(TestRecord::value)
        .containsExactly("{\"y\":\"many\"}", "Infinity", "7");
    assertThat(letters.get(2).headers().lastHeader("__streams.errors.message").value())
        .asString(UTF_8)
        .contains("needs the key");
  }

  @Test
  void trainingCanBeLeftAlone() {
    stop();
    start(false);
    features("k", "{\"a\":1}", 0);
    prediction("k", 6.5, 0);
    label("k", "7", 1);
    assertThat(judged).hasSize(1);
    assertThat(training()).isEmpty();
  }

  @Test
  void theStoreAndTheInternalTopicKeepTheirNames() {
    assertThat(topology.describe().toString())
        .contains("stores: [pending]", "topic: by-key-repartition");
  }

  private void features(String key, String json, long time) {
    send(TOPICS.features(), key, json, time);
  }

  private void label(String key, String value, long time) {
    send(TOPICS.labels(), key, value, time);
  }

  private void prediction(String key, double value, long time) {
    Prediction prediction =
        new Prediction(
            value, 0, 9, 3, "1", List.of("lasso"), new double[] {6}, List.of(), List.of());
    byte[] bytes = FormatSettings.defaults().newEncoder(TOPICS.predictions()).encode(prediction);
    send(TOPICS.predictions(), key, new String(bytes, UTF_8), time);
  }

  private void send(String topic, String key, String value, long time) {
    driver
        .createInputTopic(topic, new StringSerializer(), new StringSerializer())
        .pipeInput(key, value, time);
  }

  private List<String> training() {
    return read(TOPICS.training()).stream().map(TestRecord::value).toList();
  }

  private List<TestRecord<String, String>> read(String topic) {
    return driver
        .createOutputTopic(topic, new StringDeserializer(), new StringDeserializer())
        .readRecordsToList();
  }
}
