package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.explanation.KnownEffects;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Fixtures;
import io.cobrastreams.testing.Logs;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoringTopologyTest {
  private static final Topics TOPICS = TrainingRig.TOPICS;
  private static final CobraModel MODEL = World.USUAL.model().withVersion("1");
  private static final Row ROW = World.USUAL.row(1000);

  private final Heard heard = new Heard();
  private CobraModel serving = MODEL;
  @AutoClose private TopologyTestDriver driver;
  private TestInputTopic<byte[], byte[]> features;
  private TestOutputTopic<byte[], byte[]> predictions;
  private TestOutputTopic<byte[], byte[]> deadLetters;

  private void start(StreamSettings.Builder settings) {
    driver =
        new TopologyTestDriver(
            ScoringTopology.build(TOPICS, settings.build(), () -> serving, heard));
    var out = new ByteArraySerializer();
    var in = new ByteArrayDeserializer();
    features = driver.createInputTopic(TOPICS.features(), out, out);
    predictions = driver.createOutputTopic(TOPICS.predictions(), in, in);
    deadLetters = driver.createOutputTopic(TOPICS.deadLetters(), in, in);
  }

  private static byte[] json(Prediction prediction) {
    return PredictionEncoder.json().encode(prediction);
  }

  @Test
  void aPredictionKeepsItsRecordsKeyTimestampAndHeaders() {
    start(StreamSettings.builder());
    byte[] key = {0, -1, -128};
    Headers headers = new RecordHeaders().add("traceparent", new byte[] {1}).add("empty", null);
    features.pipeInput(new TestRecord<>(key, RowEncoder.json(ROW), headers, 1234L));
    features.pipeInput(null, RowEncoder.json(ROW));

    TestRecord<byte[], byte[]> result = predictions.readRecord();
    assertThat(result.value()).isEqualTo(json(MODEL.predict(ROW)));
    assertThat(result.key()).isEqualTo(key);
    assertThat(result.timestamp()).isEqualTo(1234);
    assertThat(result.headers()).containsExactlyElementsOf(headers);
    assertThat(predictions.readRecord().key()).isNull();
  }

  @Test
  void headersThatDescribeTheValueStayWithADeadLetterAndLeaveAPrediction() {
    start(StreamSettings.builder());
    Headers headers =
        new RecordHeaders()
            .add("content-type", "application/cloudevents+json".getBytes(UTF_8))
            .add("__TypeId__", "com.acme.Order".getBytes(UTF_8))
            .add("traceparent", new byte[] {1});
    features.pipeInput(new TestRecord<>(new byte[] {1}, RowEncoder.json(ROW), headers));
    features.pipeInput(new TestRecord<>(new byte[] {2}, "{oops".getBytes(UTF_8), headers));

    assertThat(predictions.readRecord().headers())
        .containsExactly(headers.lastHeader("traceparent"));
    assertThat(Kafka.header(deadLetters.readRecord().headers(), "__TypeId__"))
        .isEqualTo("com.acme.Order");
  }

  @Test
  void avroGoesInAndComesOut() {
    FormatSettings avro = FormatSettings.builder().output(OutputFormat.AVRO).build();
    start(StreamSettings.builder().formats(avro));
    features.pipeInput(RowEncoder.avro(ROW));

    byte[] result = predictions.readValue();
    assertThat(result).startsWith(0xC3, 0x01);
    assertThat(json(avro.newPredictionDecoder().decode(result)))
        .isEqualTo(json(MODEL.predict(ROW)));
  }

  @ParameterizedTest
  @CsvSource({"AVRO, false, 1", "AVRO, true, 0", "EXPLAINED_AVRO, false, 0", "JSON, false, 0"})
  void contributionsThatTheSchemaHasNoRoomForAreWarnedOfOnce(
      OutputFormat output, boolean classes, int warnings) {
    serving = KnownEffects.linear(classes);
    FormatSettings formats = FormatSettings.builder().output(output).build();

    assertThat(warningsOfExplaining(formats, KnownEffects.rows(3, 1, classes)))
        .hasSize(warnings)
        .allMatch(warning -> warning.contains("--prediction-format explained-avro"));
    assertThat(
            formats.newPredictionDecoder().decode(predictions.readValue()).explanation().isEmpty())
        .isEqualTo(warnings == 1);
  }

  @Test
  void soAreThoseThatAModelOfFormatOneCannotGive() {
    serving = CobraModel.fromBytes(Fixtures.bytes("model/format-1.cobra")).withVersion("4");
    Row row = Row.of(Map.of("age", 30, "size", 2, "color", "red", "guess", 1));

    assertThat(warningsOfExplaining(FormatSettings.defaults(), List.of(row, row)))
        .singleElement()
        .asString()
        .contains("no contributions for model 4");
  }

  private List<String> warningsOfExplaining(FormatSettings formats, List<Row> rows) {
    return Logs.of(
        "io.cobrastreams.topology.scoring",
        () -> {
          start(StreamSettings.builder().formats(formats).explain(1));
          rows.forEach(row -> features.pipeInput(RowEncoder.json(row)));
        });
  }

  @Test
  void aBadRecordBecomesADeadLetterAndTheNextIsScored() {
    start(StreamSettings.builder());
    features.pipeInput(RowEncoder.json(ROW));
    Headers headers = new RecordHeaders().add("mine", "kept".getBytes(UTF_8));
    features.pipeInput(new TestRecord<>(new byte[] {7}, "{oops".getBytes(UTF_8), headers));
    features.pipeInput(RowEncoder.json(ROW));

    TestRecord<byte[], byte[]> letter = deadLetters.readRecord();
    assertThat(letter.key()).containsExactly(7);
    assertThat(letter.value()).asString(UTF_8).isEqualTo("{oops");
    assertThat(
            Stream.of("mine", "cobra.reason", "__streams.errors.topic", "__streams.errors.offset"))
        .map(name -> Kafka.header(letter.headers(), name))
        .containsExactly("kept", "unreadable", "rig.features", "1");
    assertThat(Kafka.header(letter.headers(), "__streams.errors.message")).contains("JSON");
    assertThat(predictions.getQueueSize()).isEqualTo(2);
  }

  @Test
  void aRecordOfAnUnknownSchemaBecomesADeadLetterWithItsBytes() {
    start(StreamSettings.builder());
    byte[] framed = {0, 0, 0, 0, 7, 2, 4};
    features.pipeInput(framed);

    TestRecord<byte[], byte[]> letter = deadLetters.readRecord();
    assertThat(letter.value()).isEqualTo(framed);
    assertThat(Kafka.header(letter.headers(), "cobra.reason")).isEqualTo("unknown_schema");
  }

  @Test
  void aTombstoneAndADeleteAreCountedAndSkipped() {
    start(StreamSettings.builder());
    features.pipeInput(new byte[] {1}, (byte[]) null);
    features.pipeInput("{\"before\":{\"a\":1},\"after\":null,\"op\":\"d\"}".getBytes(UTF_8));
    assertThat(heard.skips).containsExactly("rig.features", "rig.features");
    assertThat(predictions.getQueueSize() + deadLetters.getQueueSize()).isZero();
  }

  @Test
  void aGapIsADeadLetterIfTheSettingSaysSo() {
    start(StreamSettings.builder().refuseGaps(true));
    features.pipeInput("{\"a\":0.5,\"shop\":\"east\"}".getBytes(UTF_8));
    assertThat(Kafka.header(deadLetters.readRecord().headers(), "__streams.errors.message"))
        .contains("\"b\"");
  }

  @Test
  void neighborsAreListedOnRequest() {
    start(StreamSettings.builder().explain(2));
    features.pipeInput(RowEncoder.json(ROW));
    assertThat(predictions.readValue())
        .isEqualTo(json(MODEL.explain(ROW, 2)))
        .isNotEqualTo(json(MODEL.predict(ROW)));
  }

  @Test
  void aMachineThatThrowsDoesNotStopTheStream() {
    serving = World.USUAL.modelWithPuppet(0);
    start(StreamSettings.builder());
    features.pipeInput(
        RowEncoder.json(Row.of(Map.of("a", PuppetMachine.EXCEPTION, "b", 0, "shop", "east"))));
    features.pipeInput(RowEncoder.json(ROW));
    assertThat(predictions.readValue()).asString(UTF_8).contains("stumbles");
    assertThat(predictions.getQueueSize()).isOne();
  }

  @Test
  void theTwoTopologiesTogetherFollowAChangingWorld() {
    start(StreamSettings.builder());
    try (TrainingRig training =
        new TrainingRig(StreamSettings.builder().sampleSize(100), World.QUICK)) {
      int version = 0;
      for (World world : List.of(World.USUAL, World.CHANGED)) {
        training.send(world.rows(0, 100));
        training.settle();
        serving = training.incumbent().orElseThrow().model();
        features.pipeInput(RowEncoder.json(ROW));

        CobraModel offline = world.model().withVersion(Integer.toString(++version));
        assertThat(predictions.readValue()).isEqualTo(json(offline.predict(ROW)));
      }
    }
  }
}
