package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.topology.training.ModelStore;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;

class TrainingTopologyTest {
  private static TrainingRig rig() {
    return new TrainingRig(StreamSettings.builder(), World.QUICK);
  }

  private static byte[] trainedOn(List<Row> rows) {
    return new Trainer(World.QUICK).train(rows).toBytes();
  }

  @Test
  void aQuietTopicGivesTheModelThatTrainGives() {
    try (TrainingRig rig = rig()) {
      rig.send(World.USUAL.rows(0, 100));
      rig.pass(Duration.ofMillis(1750));
      assertThat(rig.heard.fits).isEmpty();

      rig.pass(Duration.ofMinutes(2));
      assertThat(rig.published)
          .singleElement()
          .extracting(Candidate::model)
          .isEqualTo(trainedOn(World.USUAL.rows(0, 100)));
    }
  }

  @Test
  void oneMoveOfATestDriversClockPutsTheMatrixEpsilonAndQuorumInTheStore() {
    Heard heard = new Heard();
    Topics topics = Topics.named("bare");
    TrainingSettings training = World.QUICK.toBuilder().epsilon(0.25).quorum(1).build();
    Topology topology =
        TrainingTopology.build(topics, StreamSettings.builder().build(), training, heard);
    try (TopologyTestDriver driver = new TopologyTestDriver(topology)) {
      var input =
          driver.createInputTopic(
              topics.training(), new ByteArraySerializer(), new ByteArraySerializer());
      KeyValueStore<String, byte[]> store = driver.getKeyValueStore(TrainingTopology.MODEL_STORE);
      List<Row> rows = World.USUAL.rows(0, 100);
      rows.forEach(row -> input.pipeInput(RowEncoder.json(row)));
      assertThat(TrainingTopology.latestFit(store)).isEmpty();

      driver.advanceWallClockTime(Duration.ofSeconds(2));

      StoredFit fit = TrainingTopology.latestFit(store).orElseThrow();
      assertThat(fit.model().toBytes()).isEqualTo(new Trainer(training).train(rows).toBytes());
      assertThat(fit.epsilon()).isEqualTo(0.25);
      assertThat(fit.quorum()).isOne();
      assertThat(fit.matrix()).hasDimensions(100, 2);
      for (int row = 0; row < 100; row++) {
        assertThat(fit.matrix()[row][0]).isCloseTo(fit.labels()[row], within(0.4));
      }
      assertThat(heard.swaps).containsExactly("1");
    }
  }

  @Test
  void theModelIsInTheStateStoreBeforeItIsPublished() {
    try (TrainingRig rig = rig()) {
      rig.topicIsDown = true;
      rig.send(World.USUAL.rows(0, 100));
      rig.settle();
      KeyValueStore<String, byte[]> store = rig.driver.getKeyValueStore(ModelStore.STORE);
      assertThat(ModelStore.read(store).orElseThrow().model())
          .isEqualTo(trainedOn(World.USUAL.rows(0, 100)));
      assertThat(ModelStore.read(store).orElseThrow().record().getPublished()).isFalse();

      rig.topicIsDown = false;
      rig.settle();
      assertThat(rig.published).hasSize(1);
      assertThat(rig.heard.fits).hasSize(1);
      assertThat(ModelStore.read(store).orElseThrow().record().getPublished()).isTrue();
    }
  }

  @Test
  void nothingIsFittedBeforeThirtyRows() {
    try (TrainingRig rig = rig()) {
      rig.send(World.USUAL.rows(0, 29));
      rig.settle();
      assertThat(rig.heard.fits).isEmpty();

      rig.send(World.USUAL.rows(29, 30));
      rig.settle();
      assertThat(rig.published).hasSize(1);
    }
  }

  @Test
  void aSteadyFlowIsFittedSoonAndThenAtTheInterval() {
    try (TrainingRig rig = rig()) {
      List<Integer> seconds = new ArrayList<>();
      for (int second = 0; second < 140; second++) {
        rig.send(World.USUAL.rows(5 * second, 5 * second + 5));
        rig.pass(Duration.ofSeconds(1));
        if (rig.heard.fits.size() > seconds.size()) {
          seconds.add(second);
        }
      }
      assertThat(seconds).containsExactly(10, 71, 132); // a minute from the end of a fit
    }
  }

  @Test
  void onlyTheNewestRowsAreKeptWhateverOrderTheyComeIn() {
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder().sampleSize(50), World.QUICK)) {
      List<Integer> order = new ArrayList<>(IntStream.range(0, 200).boxed().toList());
      Collections.shuffle(order, new Random(1));
      order.forEach(i -> rig.input.pipeInput(null, RowEncoder.json(World.USUAL.row(i)), i));
      rig.settle();
      assertThat(rig.published.get(0).model()).isEqualTo(trainedOn(World.USUAL.rows(150, 200)));
    }
  }

  @Test
  void rowsThatComeDuringAFitGoIntoTheNextOne() {
    try (TrainingRig rig = rig()) {
      rig.workerIsBusy = true;
      rig.send(World.USUAL.rows(0, 50));
      rig.settle();
      rig.send(World.USUAL.rows(50, 80));
      rig.pass(Duration.ofMinutes(10));
      assertThat(rig.work).hasSize(1);

      rig.workerIsBusy = false;
      rig.settle();
      assertThat(rig.published).extracting(fit -> fit.record().getRows()).containsExactly(50, 80);
    }
  }

  @Test
  void aFailedFitLeavesTheServingModelAndIsRetriedWhenTheSampleChanges() {
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder().sampleSize(40), World.QUICK)) {
      rig.send(World.USUAL.rows(0, 40));
      rig.settle();
      rig.send(IntStream.range(0, 40).mapToObj(y -> Row.of(Map.of("y", y))).toList());
      rig.pass(Duration.ofMinutes(2));
      assertThat(rig.heard.failures).hasSize(1);
      assertThat(rig.published).hasSize(1);

      rig.send(World.USUAL.rows(40, 80));
      rig.settle();
      assertThat(rig.published).hasSize(2);
    }
  }

  @Test
  void badRowsBecomeDeadLettersAndTombstonesAreSkipped() {
    try (TrainingRig rig = rig()) {
      rig.send(World.USUAL.rows(0, 2));
      for (String bad : List.of("{oops", "{\"a\":1}", "{\"a\":1,\"y\":\"high\"}")) {
        rig.input.pipeInput(bad.getBytes(UTF_8));
      }
      rig.input.pipeInput((byte[]) null);
      rig.send(World.USUAL.rows(0, 40).subList(2, 40));
      rig.settle();

      assertThat(rig.deadLetters.readRecordsToList())
          .extracting(letter -> Kafka.header(letter.headers(), "cobra.reason"))
          .containsExactly("unreadable", "bad_label", "bad_label");
      assertThat(rig.heard.skips).containsExactly("rig.training");
      assertThat(rig.heard.fits).containsExactly(40);
    }
  }

  @Test
  void aRowDatedInTheFutureDoesNotMakeLaterRowsOldToTheGate() {
    try (TrainingRig rig = rig()) {
      rig.send(World.USUAL.rows(0, 200));
      rig.input.pipeInput(null, RowEncoder.json(World.USUAL.row(200)), Long.MAX_VALUE / 2);
      rig.settle();
      rig.send(World.CHANGED.rows(300, 400));
      rig.settle();
      assertThat(rig.published)
          .extracting(fit -> fit.record().getPromoted())
          .containsExactly(true, true);
    }
  }

  @Test
  void rowsDatedInTheFutureAreNotNewToTheModelThatWasFittedOnThem() {
    try (TrainingRig rig = rig()) {
      rig.send(World.USUAL.rows(0, 100));
      World.USUAL
          .rows(100, 200)
          .forEach(row -> rig.input.pipeInput(null, RowEncoder.json(row), Long.MAX_VALUE / 2));
      rig.settle();
      rig.send(World.USUAL.rows(200, 215));
      rig.settle();

      assertThat(rig.published.get(1).record().getVerdict()).contains("newest 15 rows");
    }
  }

  @Test
  void feedbackRowsAreReadWhateverInputFormatIsForced() {
    FormatSettings forced = FormatSettings.builder().input(InputFormat.AVRO).build();
    try (TrainingRig rig = new TrainingRig(StreamSettings.builder().formats(forced), World.QUICK)) {
      byte[] json = RowEncoder.json(World.USUAL.row(0));
      rig.input.pipeInput(
          new TestRecord<>(null, json, new RecordHeaders().add(Topics.FEEDBACK_HEADER, null)));
      assertThat(rig.deadLetters.isEmpty()).isTrue();
      rig.input.pipeInput(json);
      assertThat(rig.deadLetters.getQueueSize()).isOne();
    }
  }

  @Test
  void internalTopicsKeepTheirNames() {
    try (TrainingRig rig = rig()) {
      rig.send(World.USUAL.rows(0, 40));
      rig.settle();
      assertThat(rig.driver.producedTopicNames())
          .map(topic -> topic.replaceFirst(".*-(\\w+-\\w+)$", "$1"))
          .containsExactlyInAnyOrder("rows-repartition", "sample-changelog", "model-changelog");
    }
  }
}
