package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.DeadLetters;
import io.cobrastreams.topology.RegistryRetry;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChallengerScoringTest {
  private static final Topics TOPICS = TrainingRig.TOPICS;
  private static final CobraModel CHAMPION = World.USUAL.model().withVersion("1");
  private static final CobraModel OTHER = World.CHANGED.model().withVersion("2");
  private static final Row ROW = World.USUAL.row(1000);

  private @Nullable Challenger challenger;

  @AutoClose
  private final TopologyTestDriver driver =
      new TopologyTestDriver(
          ScoringTopology.build(
              new Wiring(
                  TOPICS,
                  StreamSettings.builder().build(),
                  PipelineListener.NONE,
                  new RegistryRetry(),
                  new DeadLetters(TopicRules.DEFAULT),
                  TopicRules.DEFAULT,
                  TopicRules.DEFAULT,
                  () -> challenger),
              () -> CHAMPION,
              null));

  private final TestInputTopic<byte[], byte[]> features =
      driver.createInputTopic(
          TOPICS.features(), new ByteArraySerializer(), new ByteArraySerializer());
  private final TestOutputTopic<byte[], byte[]> predictions = output(TOPICS.predictions());
  private final TestOutputTopic<byte[], byte[]> shadow = output("rig.predictions.shadow");

  private TestOutputTopic<byte[], byte[]> output(String topic) {
    return driver.createOutputTopic(
        topic, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  private void challenge(CobraModel model, double share) {
    challenger = new Challenger(new Served(2, model, 0), share, TopicRules.DEFAULT);
  }

  private static byte[] json(CobraModel model, Row row) {
    return PredictionEncoder.json().encode(model.predict(row));
  }

  /** Sends 1,000 records, and returns the numbers of those that the challenger answered. */
  private List<Integer> answered(IntFunction<byte[]> keys) {
    IntStream.range(0, 1000)
        .forEach(number -> features.pipeInput(keys.apply(number), RowEncoder.json(ROW)));
    List<byte[]> values = predictions.readValuesToList();
    assertThat(values).hasSize(1000);
    byte[] its = json(OTHER, ROW);
    return IntStream.range(0, 1000)
        .filter(number -> Arrays.equals(values.get(number), its))
        .boxed()
        .toList();
  }

  @Test
  void aShadowScoresEachRecordToItsOwnTopic() {
    challenge(OTHER, 0);

    features.pipeInput(Kafka.key(7), RowEncoder.json(ROW), 1234);

    assertThat(predictions.readValuesToList()).containsExactly(json(CHAMPION, ROW));
    TestRecord<byte[], byte[]> second = shadow.readRecord();
    assertThat(second.value()).isEqualTo(json(OTHER, ROW));
    assertThat(second.key()).isEqualTo(Kafka.key(7));
    assertThat(second.timestamp()).isEqualTo(1234);
  }

  @Test
  void aCanaryAnswersItsShareOfTheKeysAndKeepsThemAsItGrows() {
    challenge(OTHER, 0.1);
    List<Integer> few = answered(Kafka::key);
    challenge(OTHER, 0.5);

    assertThat(few).hasSizeBetween(70, 130);
    assertThat(answered(Kafka::key)).hasSizeBetween(450, 550).containsAll(few);
    assertThat(answered(number -> null)).as("without keys").hasSizeBetween(450, 550);
    assertThat(shadow.isEmpty()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.999999})
  void theChampionAnswersWhatTheChallengerCannot(double share) {
    challenge(OTHER.refusingGaps(), share);
    Row withAGap = Row.of(Map.of("a", 0.5, "shop", "east"));

    features.pipeInput(Kafka.key(7), RowEncoder.json(withAGap));

    assertThat(predictions.readValuesToList()).containsExactly(json(CHAMPION, withAGap));
    assertThat(shadow.isEmpty()).isTrue();
  }
}
