package io.cobrastreams.streams;

import static io.cobrastreams.streams.Kafka.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Operating trainers on a real broker: taking rows back, and changing the label. */
@Timeout(300)
class TrainersIT {
  private final Cluster cluster = TestBroker.cluster();
  private final List<Pipeline> pipelines = new ArrayList<>();
  @TempDir Path folder;

  @AfterEach
  void stop() {
    pipelines.forEach(Pipeline::close);
  }

  @Test
  void forgottenRowsLeaveTheSampleAndTheNextModelAndAReplayBringsAllBack() {
    assertThat(sample("show").err()).contains("no trainer has run");
    List<Row> good = World.USUAL.rows(0, 60);
    Kafka.sendRows(
        cluster,
        cluster.topics().training(),
        Stream.concat(good.stream(), World.CHANGED.rows(60, 63).stream()).toList());
    Pipeline pipeline = start("y", StreamSettings.builder());
    awaitModel(pipeline, "y", 63);

    Cobra.Result forgotten = sample("forget", "60", "61", "62", "stranger");

    assertThat(forgotten.out()).contains("Forgot 3 rows. The sample has 60 rows.");
    assertThat(forgotten.err()).contains("no row for 1 key", "stranger");
    awaitModel(pipeline, "y", 60);
    assertThat(pipeline.serving().orElseThrow().toBytes())
        .isEqualTo(new Trainer(settings("y")).train(World.keyed(good)).toBytes());
    assertThat(sample("show", "7", "61").out())
        .contains("has 60 rows, with 60 keys", good.get(7).toString())
        .hasLineCount(4);

    assertThat(sample("reset").out()).contains("Forgot 60 rows.");
    assertThat(sample("show").out()).isEqualToIgnoringNewLines("The sample has 0 rows.");

    assertThat(sample("reset", "--replay").out()).contains("The trainer now empties");
    eventually().untilAsserted(() -> assertThat(sample("show").out()).contains("has 63 rows"));

    pipeline.close();
    assertThat(sample("forget", "--since", "2001-01-01T00:00:00Z").out())
        .contains("When a trainer next runs, it forgets 63 rows");
  }

  @Test
  void correctingAMistypedLabelRecoversItsRowsAndAnotherLabelMustAskToTakeOver() {
    Kafka.sendRows(cluster, cluster.topics().training(), World.USUAL.rows(0, 40));
    Pipeline mistyped = start("yy", StreamSettings.builder());
    Kafka.await(cluster, cluster.topics().deadLetters(), 40);
    mistyped.close();

    Pipeline first = start("y", StreamSettings.builder());
    awaitModel(first, "y", 40);

    assertThatThrownBy(() -> start("b", StreamSettings.builder()))
        .isInstanceOf(CobraException.class)
        .hasMessageContainingAll("running with the label \"y\"", "--replace-label");
    assertThat(first.termination()).isNotDone();

    Pipeline second = start("b", StreamSettings.builder().replaceLabel(true));
    awaitModel(second, "b", 40);
    assertThatThrownBy(first.termination()::join).hasMessageContaining("\"b\" has taken over");
    second.close();

    awaitModel(start("y", StreamSettings.builder()), "y", 40); // A restart need not ask.
    assertThat(Kafka.read(cluster, cluster.topics().deadLetters())).hasSize(40);
  }

  private Pipeline start(String label, StreamSettings.Builder settings) {
    settings
        .stateDir(folder.resolve("state" + pipelines.size()))
        .quietPeriod(Duration.ofMillis(500))
        .fitInterval(Duration.ofSeconds(2));
    Pipeline pipeline = new Pipeline(cluster, settings.build(), PipelineListener.NONE);
    pipelines.add(pipeline);
    pipeline.addTraining(settings(label));
    pipeline.start();
    return pipeline;
  }

  private static TrainingSettings settings(String label) {
    return TrainingSettings.forLabel(label).machines(List.of("ridge")).build();
  }

  private static void awaitModel(Pipeline pipeline, String label, int rows) {
    eventually()
        .failFast(() -> pipeline.termination().getNow(null))
        .untilAsserted(
            () ->
                assertThat(
                        pipeline
                            .serving()
                            .map(model -> model.schema().label() + " " + model.report().rows()))
                    .hasValue(label + " " + rows));
  }

  private Cobra.Result sample(String... words) {
    Stream<String> where =
        Stream.of("--bootstrap-servers", cluster.bootstrapServers(), "--name", cluster.name());
    return Cobra.run(
        Stream.of(Stream.of("sample"), Stream.of(words), where).flatMap(part -> part).toArray());
  }
}
