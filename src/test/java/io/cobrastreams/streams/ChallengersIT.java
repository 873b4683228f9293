package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.training.Trainer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Shadows, canaries, trials and rollbacks on the real broker. */
@Timeout(value = 10, unit = TimeUnit.MINUTES)
class ChallengersIT {
  private final Cluster cluster = TestBroker.cluster();
  private final String shadowTopic = Challenger.shadowTopic(cluster.topics());

  private String models(Object... words) {
    Stream<String> where =
        Stream.of("--bootstrap-servers", cluster.bootstrapServers(), "--name", cluster.name());
    var result =
        Cobra.run(
            Stream.of(Stream.of("models"), Stream.of(words), where)
                .flatMap(part -> part)
                .toArray());
    return result.out() + result.err();
  }

  private Pipeline pipeline(StreamSettings.Builder settings, Path folder) {
    return new Pipeline(cluster, settings.stateDir(folder).build(), PipelineListener.NONE);
  }

  private static Prediction decode(ConsumerRecord<byte[], byte[]> record) {
    return FormatSettings.defaults().newPredictionDecoder().decode(record.value());
  }

  @Test
  void throughKillsUnderShadowAndCanaryEachRecordHasOnePrediction(@TempDir Path folder)
      throws Exception {
    Map<String, CobraModel> versions = Map.of("1", World.CHANGED.model(), "2", World.USUAL.model());
    Kafka.publish(cluster, versions.get("1"));
    Kafka.publish(cluster, versions.get("2"));
    assertThat(models("shadow", 1)).contains(shadowTopic);
    SortedMap<Integer, Prediction> predictions;
    try (Fleet fleet = new Fleet(folder);
        Traffic traffic = new Traffic(cluster, 200, World.USUAL::row)) {
      CobraProcess scorer = fleet.run("a", cluster, "scoring");
      traffic.awaitFlow();
      scorer.kill();
      scorer = fleet.run("b", cluster, "scoring");
      traffic.awaitFlow();
      assertThat(models("canary", 1, "30%")).contains("answers 30% of the keys");
      scorer.awaitLog("with a share of 0.3");
      traffic.awaitFlow();
      scorer.kill();
      fleet.run("c", cluster, "scoring");
      traffic.awaitFlow();
      predictions = traffic.account();
    }

    // This refuses a second shadow of one record.
    Map<Integer, Prediction> shadows =
        Kafka.read(cluster, shadowTopic).stream()
            .collect(Collectors.toMap(Kafka::number, ChallengersIT::decode));
    Challenger canary =
        new Challenger(new Served(1, versions.get("1"), 0), 0.3, TopicRules.DEFAULT);
    assertThat(predictions).containsKeys(shadows.keySet().toArray(Integer[]::new));
    assertThat(predictions.values()).extracting(Prediction::model).contains("1", "2");
    shadows.forEach(
        (number, shadow) ->
            assertThat(shadow.value())
                .isEqualTo(versions.get("1").predict(World.USUAL.row(number)).value()));
    predictions.forEach(
        (number, prediction) -> {
          String due = !shadows.containsKey(number) && canary.takes(Kafka.key(number)) ? "1" : "2";
          assertThat(prediction.model()).isEqualTo(due);
          assertThat(prediction.value())
              .isEqualTo(versions.get(due).predict(World.USUAL.row(number)).value());
        });
    System.out.printf(
        "%d predictions, %d of them with a shadow.%n", predictions.size(), shadows.size());
  }

  @Test
  void withNoTrainerTheJoinComparesTheChallenger(@TempDir Path folder) {
    Kafka.publish(cluster, World.USUAL.model());
    Kafka.publish(cluster, new World(3.2).model());
    assertThat(models("shadow", 2)).contains("Model 2 is the one that serves");
    assertThat(models("shadow", 3)).contains("There is no model 3");
    assertThat(models("canary", 1, 10)).contains("SHARE must be over 0 and under 1");
    models("canary", 1, 0.2);
    assertThat(models("list")).containsPattern("1 +canary").contains("has met no labels yet");
    List<Row> rows = World.USUAL.rows(1000, 1200);
    try (Pipeline pipeline = pipeline(StreamSettings.builder(), folder)) {
      pipeline.addFeedback(new FeedbackSettings("y", Duration.ofHours(1), true));
      pipeline.start();
      Kafka.sendRows(cluster, cluster.topics().features(), rows);
      Kafka.sendRows(cluster, cluster.topics().labels(), rows);

      eventually()
          .until(
              () ->
                  pipeline.catalog().comparison().filter(both -> both.labels() == 200).isPresent());
    }

    assertThat(models("list"))
        .containsPattern(
            "canary on 20% of the keys, has 0\\.[3-6]\\d* ± 0\\.0\\d+ times the champion's loss on 200 labels");
    assertThat(models("promote", 1)).contains("Promoted model 1");
    assertThat(models("list"))
        .containsPattern("1 +serving")
        .containsPattern("2 +replaced")
        .doesNotContain("canary");
  }

  @Test
  void aShadowWithEntitiesReadsTheLiveHistoryAndIsRolledBackOnceItIsPromoted(@TempDir Path folder) {
    CobraModel poor =
        new Trainer(Readings.settings().machines(List.of("last-label")).build())
            .train(Readings.hours(0, 60));
    Kafka.sendRows(cluster, cluster.topics().training(), Readings.hours(0, 60));
    Duration never = Duration.ofHours(1);
    try (Pipeline first =
        pipeline(StreamSettings.builder().quietPeriod(Duration.ofSeconds(1)), folder)) {
      first.addTraining(Readings.settings().build());
      first.start();
      Kafka.awaitServing(first, 1);
    }
    models("pin", 1);
    Kafka.publish(cluster, poor);
    models("shadow", 2);
    try (Pipeline pipeline =
        pipeline(StreamSettings.builder().quietPeriod(never).fitInterval(never), folder)) {
      pipeline.addTraining(Readings.settings().build());
      pipeline.addScoring();
      pipeline.start();
      label(60, 90);
      eventually()
          .until(
              () ->
                  pipeline.catalog().comparison().filter(both -> both.labels() == 120).isPresent());
      Kafka.sendRows(cluster, cluster.topics().features(), Readings.hours(90, 91));

      CobraModel informed = poor.knowing(Readings.hours(0, 90));
      assertThat(Kafka.await(cluster, shadowTopic, Readings.METERS))
          .allSatisfy(
              shadow ->
                  assertThat(decode(shadow).value())
                      .isEqualTo(informed.predict(Readings.row(Kafka.number(shadow), 90)).value()));
      assertThat(Kafka.await(cluster, cluster.topics().predictions(), Readings.METERS))
          .allMatch(real -> decode(real).model().equals("1"));

      assertThat(models("promote", 2)).contains("Model 1 is no longer pinned");
      Kafka.awaitServing(pipeline, 2);
      label(90, 120);
      Kafka.awaitServing(pipeline, 1);
    }
    assertThat(models("list")).containsPattern("2 +rolled back .*Clearly worse");
  }

  private void label(int from, int until) {
    Kafka.send(
        cluster,
        Readings.hours(from, until).stream()
            .map(
                row ->
                    new ProducerRecord<byte[], byte[]>(
                        cluster.topics().training(), RowEncoder.json(row)))
            .toList());
  }
}
