package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scoring inside a user's own Streams application. */
class OwnStreamTest {
  private static final CobraModel MODEL = World.USUAL.model();
  private static final Row ROW = World.USUAL.row(1000);
  private static final String NOT_IN_A_RECORD = "outcome.blend";
  private static final Topics TOPICS = Topics.named("own");

  private CobraModel serving = MODEL;
  @AutoClose private TopologyTestDriver driver;
  private TestInputTopic<String, byte[]> in;
  private TestOutputTopic<String, Prediction> out;

  private Topology ownTopology(OutputFormat format) {
    Serde<Prediction> predictions =
        CobraSerdes.predictions(FormatSettings.builder().output(format).build());
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(TOPICS.features(), Consumed.with(Serdes.String(), CobraSerdes.rows()))
        .processValues(ScoringTopology.scorer(() -> serving))
        .to(TOPICS.predictions(), Produced.with(Serdes.String(), predictions));
    return builder.build();
  }

  private void start(Topology topology) {
    driver = new TopologyTestDriver(topology);
    in =
        driver.createInputTopic(
            TOPICS.features(), new StringSerializer(), new ByteArraySerializer());
    out =
        driver.createOutputTopic(
            TOPICS.predictions(),
            new StringDeserializer(),
            CobraSerdes.predictions().deserializer());
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "AVRO"})
  void rowsInAnyFormatGetTheModelsPredictionUnderTheirKey(OutputFormat format) {
    start(ownTopology(format));
    in.pipeInput("json", CobraSerdes.rows().serializer().serialize("any", ROW));
    in.pipeInput("tombstone", (byte[]) null);
    in.pipeInput("avro", RowEncoder.avro(ROW));

    assertThat(out.readKeyValuesToMap())
        .containsOnlyKeys("json", "avro")
        .allSatisfy(
            (key, prediction) ->
                assertThat(prediction)
                    .usingRecursiveComparison()
                    .ignoringFields(NOT_IN_A_RECORD)
                    .isEqualTo(MODEL.predict(ROW)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRecordsKeyAndTimestampCanBeItsEntityAndTime(boolean own) {
    TrainingSettings settings = Readings.settings().time("@timestamp").entity("@key").build();
    List<Row> rows =
        Readings.hours(0, 61).stream().map(row -> asOnATopic(row, row.text(1))).toList();
    serving = new Trainer(settings).train(rows.subList(0, 240));
    StreamSettings usual = StreamSettings.builder().build();
    start(
        own
            ? ownTopology(OutputFormat.JSON)
            : ScoringTopology.build(TOPICS, usual, () -> serving, PipelineListener.NONE));
    for (String key :
        List.of("m2", "{\"schema\":{\"type\":\"struct\"},\"payload\":{\"id\":\"m2\"}}")) {
      in.pipeInput(key, "{\"heat\":0}".getBytes(UTF_8), Readings.START.plus(Duration.ofHours(60)));

      assertThat(out.readValue())
          .usingRecursiveComparison()
          .ignoringFields(NOT_IN_A_RECORD)
          .isEqualTo(serving.predict(rows.get(242)));
    }
  }

  static Stream<Arguments> keys() {
    return Stream.of(
        Arguments.of(7L, Serdes.Long()),
        Arguments.of(7, Serdes.Integer()),
        Arguments.of(7.5, Serdes.Double()),
        Arguments.of(new UUID(0, 7), Serdes.UUID()),
        Arguments.of(Bytes.wrap(new byte[] {0, 7}), Serdes.Bytes()),
        Arguments.of(ByteBuffer.wrap(new byte[] {0, 7}), Serdes.ByteBuffer()));
  }

  @ParameterizedTest
  @MethodSource("keys")
  <K> void aKeyOfAnyTypeIsTheEntityThatTheTrainerReadsFromItsBytes(K key, Serde<K> serde) {
    assertScoredAs(new RecordKeys().text(serde.serializer().serialize("any", key)), key, serde);
  }

  @Test
  void aNumberAsKeyIsAlsoTheEntityThatAFileSpeltOut() {
    assertScoredAs("7", 7L, Serdes.Long());
  }

  private <K> void assertScoredAs(String entity, K key, Serde<K> serde) {
    byte[] bytes = serde.serializer().serialize("any", key);
    List<Row> rows =
        Readings.hours(0, 61).stream()
            .map(row -> asOnATopic(row, row.text(1).replace("m2", entity)))
            .toList();
    serving =
        new Trainer(Readings.settings().time("@timestamp").entity("@key").build())
            .train(rows.subList(0, 240));
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(TOPICS.features(), Consumed.with(serde, CobraSerdes.rows()))
        .processValues(ScoringTopology.scorer(() -> serving))
        .to(TOPICS.predictions(), Produced.with(serde, CobraSerdes.predictions()));
    start(builder.build());

    driver
        .createInputTopic(TOPICS.features(), new ByteArraySerializer(), new StringSerializer())
        .pipeInput(bytes, "{\"heat\":0}", Readings.START.plus(Duration.ofHours(60)));

    assertThat(out.readValue())
        .usingRecursiveComparison()
        .ignoringFields(NOT_IN_A_RECORD)
        .isEqualTo(serving.predict(rows.get(242)));
  }

  private static Row asOnATopic(Row row, String key) {
    return Row.of(
        Map.of(
            "@timestamp", row.text(0), "@key", key, "heat", row.number(2), "load", row.number(3)));
  }

  @Test
  void aRowThatCannotBeScoredReachesTheApplicationsHandler() {
    start(ownTopology(OutputFormat.JSON));
    assertThatThrownBy(() -> in.pipeInput("{\"other\":1}".getBytes(UTF_8)))
        .hasRootCauseInstanceOf(BadRecordException.class);
  }

  @Test
  void aSupplierWithNoModelStopsOwnStreamWithTheCause() {
    start(ownTopology(OutputFormat.JSON));
    assertStopsForLackOfAModel();
  }

  @Test
  void aSupplierWithNoModelStopsTheTopologyAndMakesNoDeadLetter() {
    StreamSettings settings = StreamSettings.builder().refuseGaps(true).build();
    start(ScoringTopology.build(TOPICS, settings, () -> serving, PipelineListener.NONE));
    assertStopsForLackOfAModel();
    assertThat(driver.producedTopicNames()).isEmpty();
  }

  private void assertStopsForLackOfAModel() {
    serving = null;
    assertThatThrownBy(() -> in.pipeInput(RowEncoder.json(ROW)))
        .rootCause()
        .isExactlyInstanceOf(CobraException.class)
        .hasMessageContaining("before the supplier had a model");
  }
}
