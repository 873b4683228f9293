package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.FeedbackListener;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.streams.FeedbackTopology;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.ScoringTopology;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.testing.Churn;
import io.cobrastreams.testing.Grades;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;

/** Passes a record through scoring, and then with its prediction and its label through feedback. */
class MachineOpinionsTest implements FeedbackListener {
  private static final Topics TOPICS = Topics.named("t");
  private static final byte[] KEY = {'k'};
  private static final Row ROW = Churn.at(4, 0);
  private static final long SENT = System.currentTimeMillis() - 60_000;

  private final List<Prediction> judged = new ArrayList<>();
  private long judgedTime;
  @TempDir Path folder;

  @Override
  public void judged(Prediction prediction, String trueClass, long timestamp) {
    judged.add(prediction);
    judgedTime = timestamp;
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO", "PROTOBUF", "EXPLAINED_AVRO"})
  void eachMachinesOpinionReachesTheLiveErrorInAnyFormat(OutputFormat format) {
    join(score(format));

    Prediction made = Grades.MODEL.predict(ROW);
    assertThat(judged).singleElement().extracting(Prediction::machines).isEqualTo(made.machines());
    assertThat(judgedTime).isEqualTo(SENT);
    for (int machine = 0; machine < made.machines().size(); machine++) {
      for (String grade : made.classification().classes()) {
        assertThat(judged.get(0).classificationBy(machine).logLoss(grade))
            .isCloseTo(made.classificationBy(machine).logLoss(grade), within(0.001));
      }
    }
  }

  @ParameterizedTest
  @NullAndEmptySource
  @ValueSource(strings = {"{oops", "[1]", "{\"machines\":[\"a\"],\"milliLogOdds\":[1,2]}"})
  void aPredictionWhoseHeaderIsUnreadableIsJudgedWithoutMachines(String header) {
    TestRecord<byte[], byte[]> prediction = score(OutputFormat.JSON);
    prediction
        .headers()
        .add(MachineOpinions.HEADER, header == null ? null : header.getBytes(UTF_8));

    join(prediction);

    assertThat(judged).singleElement().extracting(Prediction::machines).isEqualTo(List.of());
  }

  @Test
  void theHeaderGivesWayWhereThePredictionWouldNotFitWithIt() {
    Record<byte[], byte[]> result = new Record<>(KEY, new byte[800], SENT);

    MachineOpinions.attach(Grades.MODEL.predict(ROW), result, new TopicRules(1000, false, 0, 0));

    assertThat(result.headers()).isEmpty();
  }

  private TestRecord<byte[], byte[]> score(OutputFormat format) {
    StreamSettings settings =
        StreamSettings.builder()
            .formats(FormatSettings.builder().output(format).build())
            .explain(format == OutputFormat.EXPLAINED_AVRO ? 1 : 0)
            .build();
    try (TopologyTestDriver scoring =
        new TopologyTestDriver(
            ScoringTopology.build(TOPICS, settings, () -> Grades.MODEL, PipelineListener.NONE))) {
      send(scoring, TOPICS.features(), record(RowEncoder.json(ROW), SENT));
      return scoring
          .createOutputTopic(
              TOPICS.predictions(), new ByteArrayDeserializer(), new ByteArrayDeserializer())
          .readRecord();
    }
  }

  private void join(TestRecord<byte[], byte[]> prediction) {
    Wiring wiring = new Wiring(TOPICS, StreamSettings.builder().build(), PipelineListener.NONE);
    Properties config = new Properties();
    config.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    try (TopologyTestDriver feedback =
        new TopologyTestDriver(
            FeedbackTopology.build(
                wiring, new FeedbackSettings("y", Duration.ofHours(1), false), this),
            config)) {
      send(feedback, TOPICS.features(), record(RowEncoder.json(ROW), SENT));
      send(feedback, TOPICS.predictions(), prediction);
      send(
          feedback,
          TOPICS.labels(),
          record("{\"y\":\"steel grade 4\"}".getBytes(UTF_8), SENT + 1000));
    }
  }

  private static TestRecord<byte[], byte[]> record(byte[] value, long time) {
    return new TestRecord<>(KEY, value, new RecordHeaders(), time);
  }

  private static void send(
      TopologyTestDriver driver, String topic, TestRecord<byte[], byte[]> record) {
    driver
        .createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(record);
  }
}
