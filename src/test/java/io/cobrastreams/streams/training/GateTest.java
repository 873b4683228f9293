package io.cobrastreams.streams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.streams.World;
import io.cobrastreams.streams.catalog.Served;
import io.cobrastreams.streams.catalog.Verdict;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GateTest {
  private static final int OLD = 300;
  private static final List<Row> OLD_ROWS = World.USUAL.rows(0, OLD);
  private static final Served SERVING =
      new Served(7, new Trainer(World.QUICK).train(OLD_ROWS), OLD - 1);
  private static final TrainingSettings BLIND =
      TrainingSettings.forLabel("y").machines(List.of("ridge")).ignore(List.of("a")).build();

  /** Judges a fit on the serving model's rows and some newer ones. */
  private static Verdict judge(Served serving, TrainingSettings settings, List<Row> newer) {
    List<Row> rows = Stream.concat(OLD_ROWS.stream(), newer.stream()).toList();
    List<SampleStore.Entry> sample =
        IntStream.range(0, rows.size())
            .mapToObj(i -> new SampleStore.Entry(i, SampleRows.write(rows.get(i))))
            .toList();
    Trainer trainer = new Trainer(settings);
    return new Gate(trainer, 0.25, serving).judge(trainer.train(rows), sample, rows);
  }

  private static List<Row> withNoise(List<Row> rows, double spread) {
    Random noise = new Random(1);
    return rows.stream()
        .map(
            row ->
                Row.builder()
                    .number("a", row.number(0))
                    .number("b", row.number(1))
                    .text("shop", row.text(2))
                    .number("y", row.number(3) + spread * noise.nextGaussian())
                    .build())
        .toList();
  }

  @Test
  void aClearlyWorseModelIsHeldBackWithTheReason() {
    Verdict verdict = judge(SERVING, BLIND, World.USUAL.rows(OLD, OLD + 100));
    assertThat(verdict.promoted()).isFalse();
    assertThat(verdict.reason())
        .startsWith("Clearly worse")
        .contains("model 7", "50 rows that neither was fitted on");
  }

  @Test
  void aClearlyWorseModelIsHeldBackEvenWithNoNewRows() {
    Verdict verdict = judge(SERVING, BLIND, List.of());
    assertThat(verdict.promoted()).isFalse();
    assertThat(verdict.reason()).contains("too few rows are new");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 19, 20, 25, 40, 100, 600})
  void moreRowsOfTheSameWorldPass(int count) {
    assertThat(judge(SERVING, World.QUICK, World.USUAL.rows(OLD, OLD + count)).promoted()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 100, 600})
  void aChangedWorldPassesThoughTheNewModelsOwnErrorIsFarHigher(int count) {
    assertThat(judge(SERVING, World.QUICK, World.CHANGED.rows(OLD, OLD + count)).promoted())
        .isTrue();
  }

  @Test
  void aFewWildLabelsAreHeldBack() {
    assertThat(judge(SERVING, World.QUICK, new World(1e6).rows(OLD, OLD + 5)).promoted()).isFalse();
  }

  @Test
  void aBatchOfSenselessLabelsIsHeldBack() {
    Verdict verdict =
        judge(SERVING, World.QUICK, withNoise(World.USUAL.rows(OLD, OLD + 100), 1000));
    assertThat(verdict.promoted()).isFalse();
    assertThat(verdict.reason()).contains("no better on the new rows");
  }

  @Test
  void aNoisierWorldPassesSoThatIntervalsWiden() {
    assertThat(
            judge(SERVING, World.QUICK, withNoise(World.USUAL.rows(OLD, OLD + 300), 0.5))
                .promoted())
        .isTrue();
  }

  @Test
  void copiesOfFittedRowsAreNoTest() {
    assertThat(judge(SERVING, World.QUICK, OLD_ROWS).reason()).contains("too few rows are new");
  }

  @Test
  void aModelOfAnotherLabelPasses() {
    TrainingSettings other =
        TrainingSettings.forLabel("b").machines(List.of("ridge")).ignore(List.of("y")).build();
    assertThat(judge(SERVING, other, List.of()))
        .isEqualTo(new Verdict(true, "Model 7 predicts another label."));
  }

  @Test
  void aModelPassesWhenTheServingOneCannotReadTheNewRows() {
    List<Row> elsewhere =
        IntStream.range(0, 50).mapToObj(i -> Row.of(Map.of("z", i, "y", i))).toList();
    Served stranger = new Served(7, new Trainer(World.QUICK).train(elsewhere), OLD - 1);
    assertThat(judge(stranger, BLIND, World.USUAL.rows(OLD, OLD + 100)))
        .isEqualTo(new Verdict(true, "Model 7 cannot score the new rows."));
  }
}
