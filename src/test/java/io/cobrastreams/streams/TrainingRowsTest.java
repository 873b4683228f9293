package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which rows the trainer keeps, when they are updated, deleted, corrected or have no label. */
class TrainingRowsTest {
  private static final List<Row> RIGHT = World.USUAL.rows(0, 60);
  private static final List<Row> WRONG = World.CHANGED.rows(0, 60);

  @Test
  void changeEventsWithAKeyAreUpdatedAndDeleted() {
    try (TrainingRig rig = rig(TrainingRows.AUTO)) {
      sendChanges(rig);

      assertFittedOn(rig, World.keyed(RIGHT.subList(0, 50)));
    }
  }

  @Test
  void underAppendEveryVersionIsKept() {
    try (TrainingRig rig = rig(TrainingRows.APPEND)) {
      sendChanges(rig);

      assertFittedOn(
          rig, Stream.concat(World.keyed(WRONG).stream(), World.keyed(RIGHT).stream()).toList());
    }
  }

  @ParameterizedTest
  @CsvSource({"AUTO, 120", "UPSERT, 58"})
  void plainRowsReplaceTheirKeysOnlyWhenAsked(TrainingRows mode, int rows) {
    try (TrainingRig rig = rig(mode)) {
      for (int i = 0; i < RIGHT.size(); i++) {
        send(rig, "k" + i, json(WRONG.get(i)));
        send(rig, "k" + i, json(RIGHT.get(i)));
      }
      send(rig, "k0", null);
      send(rig, "k1", "{\"a\": 1, \"y\": null}");
      rig.settle();

      assertThat(rig.heard.fits).containsExactly(rows);
    }
  }

  @Test
  void bareRowsThatAreMarkedAsChangeEventsAreUpserted() {
    try (TrainingRig rig = rig(TrainingRows.AUTO)) {
      Headers marked = new RecordHeaders().add(Topics.UPSERT_HEADER, new byte[0]);
      for (List<Row> rows : List.of(WRONG, RIGHT)) {
        IntStream.range(0, 60)
            .forEach(
                i ->
                    rig.input.pipeInput(
                        new TestRecord<>(Kafka.key(i), RowEncoder.json(rows.get(i)), marked)));
      }

      assertFittedOn(rig, World.keyed(RIGHT));
    }
  }

  @Test
  void aCorrectedLabelReplacesItsRowAndOneThatIsTakenBackRemovesIt() {
    try (TrainingRig rig = rig(TrainingRows.AUTO)) {
      for (List<Row> labels : List.of(WRONG, RIGHT)) {
        IntStream.range(0, 60).forEach(i -> sendJoined(rig, i, json(labels.get(i))));
      }
      sendJoined(rig, 59, json(RIGHT.get(59)).replaceFirst("\"y\":[^}]*", "\"y\":null"));

      assertFittedOn(rig, RIGHT.stream().limit(59).map(row -> row.withKey("sensor")).toList());
      assertThat(rig.deadLetters.isEmpty()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"unknown\"", "1e60"})
  void aLateLabelThatTheJoinTookAndTheTrainerCannotIsADeadLetter(String label) {
    try (TrainingRig rig = rig(TrainingRows.AUTO)) {
      IntStream.range(0, 60).forEach(i -> sendJoined(rig, i, json(RIGHT.get(i))));
      sendJoined(rig, 59, json(RIGHT.get(59)).replaceFirst("\"y\":[^}]*", "\"y\":" + label));

      assertThat(rig.deadLetters.getQueueSize()).isOne();
      assertFittedOn(rig, RIGHT.stream().limit(59).map(row -> row.withKey("sensor")).toList());
    }
  }

  @Test
  void aKeyIsOneEntityWithItsSchemaAndWithout() {
    TrainingSettings timed = World.QUICK.toBuilder().time("@timestamp").entity("@key").build();
    // The join writes the second for the first.
    List<String> keys =
        List.of("{\"schema\":{\"type\":\"struct\"},\"payload\":{\"id\":7}}", "{\"id\":7}", "7");
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder(), timed)) {
      List<Row> stamped = new ArrayList<>();
      for (int i = 0; i < RIGHT.size(); i++) {
        Row row = RIGHT.get(i);
        rig.input.pipeInput(keys.get(i % 3).getBytes(UTF_8), RowEncoder.json(row), 60_000L * i);
        stamped.add(
            timed
                .timeline()
                .orElseThrow()
                .stamped(row, new byte[] {'7'}, 60_000L * i)
                .withKey("7"));
      }
      rig.settle();

      assertThat(asAFile(rig.published.get(0).model()))
          .isEqualTo(new Trainer(timed).train(stamped).toBytes());
    }
  }

  @Test
  void withATimeColumnARowThatDiffersOnlyInItsLabelIsACorrection() {
    TrainingSettings timed = World.QUICK.toBuilder().time("t").build();
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder(), timed)) {
      for (int i = 0; i < 100; i++) {
        Instant time = Instant.ofEpochSecond(1_700_000_000L + 3600L * i);
        send(rig, "k", "{\"t\": \"%s\", \"a\": %d, \"y\": 0}".formatted(time, i % 7));
        send(
            rig,
            "k",
            "{\"y\": %d, \"A\": \"%d\", \"t\": %d}".formatted(i % 7, i % 7, time.toEpochMilli()));
      }
      send(rig, "k", "{\"t\": \"soon\", \"a\": 1, \"y\": 1}");
      rig.settle();

      assertThat(rig.heard.fits).containsExactly(100);
      assertThat(rig.deadLetters.getQueueSize()).isOne();
    }
  }

  @Test
  void aJoinedRowHasTheTimestampAndTheKeyOfItsFeatureRecord() {
    TrainingSettings timed = World.QUICK.toBuilder().time("@timestamp").entity("@key").build();
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder(), timed)) {
      IntStream.range(0, 60).forEach(i -> sendJoined(rig, 60_000 * i, json(RIGHT.get(i))));

      TimeSpec timeline = timed.timeline().orElseThrow();
      List<Row> stamped =
          IntStream.range(0, 60)
              .mapToObj(i -> timeline.stamped(RIGHT.get(i), "sensor".getBytes(UTF_8), 60_000L * i))
              .map(row -> row.withKey("sensor"))
              .toList();
      rig.settle();
      assertThat(asAFile(rig.published.get(0).model()))
          .isEqualTo(new Trainer(timed).train(stamped).toBytes());
    }
  }

  @Test
  void onATopicThatIsAlsoScoredRowsWithNoLabelAreNoError() {
    Topics shared = new Topics("events", "events", "labels", "predictions", "dead", "models");
    try (TrainingRig rig = new TrainingRig(shared, StreamSettings.builder(), World.QUICK)) {
      rig.send(RIGHT);
      for (String other :
          List.of(
              "{\"a\": 1}", "{\"a\": 1, \"y\": null}", "{oops", "{\"a\": 1, \"y\": \"high\"}")) {
        send(rig, "k", other);
      }

      assertFittedOn(rig, RIGHT);
      assertThat(rig.heard.skips).isEmpty();
      assertThat(rig.deadLetters.readValuesToList())
          .map(value -> new String(value, UTF_8))
          .containsExactly("{\"a\": 1, \"y\": \"high\"}");
    }
  }

  @Test
  void rowsThatFeedbackWritesToASharedTopicAreNotScored() {
    Topics shared = new Topics("events", "events", "labels", "predictions", "dead", "models");
    CobraModel model = World.USUAL.model();
    Topology scoring =
        ScoringTopology.build(
            shared, StreamSettings.builder().build(), () -> model, PipelineListener.NONE);
    try (TopologyTestDriver driver = new TopologyTestDriver(scoring)) {
      var events =
          driver.createInputTopic("events", new StringSerializer(), new StringSerializer());
      events.pipeInput("labelled", json(RIGHT.get(0)));
      events.pipeInput(
          new TestRecord<>(
              "joined", json(RIGHT.get(1)), new RecordHeaders().add(Topics.FEEDBACK_HEADER, null)));

      assertThat(
              driver
                  .createOutputTopic(
                      "predictions", new StringDeserializer(), new StringDeserializer())
                  .readKeyValuesToMap())
          .containsOnlyKeys("labelled");
    }
  }

  /** Inserts wrong rows, updates them all, and removes the last ten by deletes or tombstones. */
  private static void sendChanges(TrainingRig rig) {
    for (int i = 0; i < RIGHT.size(); i++) {
      String key = "{\"id\": " + i + "}";
      send(rig, key, change("c", "null", json(WRONG.get(i))));
      send(rig, key, change("u", "null", json(RIGHT.get(i))));
      if (i >= 50) {
        send(rig, key, i % 2 == 0 ? null : change("d", json(RIGHT.get(i)), "null"));
      }
    }
  }

  private static String change(String op, String before, String after) {
    return "{\"op\": \"%s\", \"before\": %s, \"after\": %s, \"source\": {}}"
        .formatted(op, before, after);
  }

  private static void assertFittedOn(TrainingRig rig, List<Row> rows) {
    rig.settle();
    assertThat(rig.published)
        .singleElement()
        .extracting(Candidate::model)
        .isEqualTo(new Trainer(World.QUICK).train(rows).toBytes());
  }

  private static TrainingRig rig(TrainingRows mode) {
    return new TrainingRig(StreamSettings.builder().trainingRows(mode), World.QUICK);
  }

  private static void send(TrainingRig rig, String key, String value) {
    rig.input.pipeInput(key.getBytes(UTF_8), value == null ? null : value.getBytes(UTF_8));
  }

  private static void sendJoined(TrainingRig rig, int record, String value) {
    Headers headers =
        new RecordHeaders().add(Topics.FEEDBACK_HEADER, (record + "/0").getBytes(UTF_8));
    rig.input.pipeInput(new TestRecord<>("sensor".getBytes(UTF_8), value.getBytes(UTF_8), headers));
  }

  private static String json(Row row) {
    return new String(RowEncoder.json(row), UTF_8);
  }

  /** A trainer's model also says where in the history its labels came from. */
  private static byte[] asAFile(byte[] published) {
    CobraModel model = CobraModel.fromBytes(published);
    return model.withStoredHistory(model.storedHistory().detached()).toBytes();
  }
}
