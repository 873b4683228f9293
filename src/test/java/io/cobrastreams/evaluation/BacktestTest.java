package io.cobrastreams.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BacktestTest {
  private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");
  private static final Contender LAST = new Contender("last label", Group.NAIVE);
  private static final TrainingSettings SETTINGS =
      TrainingSettings.forLabel("y")
          .time("at")
          .entity("who")
          .labelDelay(Duration.ofHours(3))
          .machines(List.of("ridge", "ridge-change", "last-label"))
          .build();

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void onARandomWalkItClaimsNoMoreThanTheLastLabelGives(long seed) {
    double[] walk = new Random(seed).doubles(1200, -1, 1).toArray();
    Arrays.parallelPrefix(walk, Double::sum);

    Scoreboard scores = run(hourly("a", walk.length, hour -> walk[hour])).scores();

    double last =
        Statistics.meanSquare(
            IntStream.range(600, 1200).mapToDouble(hour -> walk[hour] - walk[hour - 3]).toArray());
    assertThat(scores.tally(LAST).meanSquaredError()).isCloseTo(last, within(1e-9));
    // A label that came one hour early would take a third off the error.
    assertThat(scores.contenders())
        .allSatisfy(
            each -> assertThat(scores.tally(each).meanSquaredError()).isGreaterThan(0.95 * last));
  }

  @Test
  void eachBlockIsScoredByAFitOnTheLabelsKnownAtItsStart() {
    List<Row> rows = daily("a", 203);

    double[] found = run(rows).scores().tally(Contender.DEFAULT).each(Guess::value);

    int[] starts = {101, 127, 153, 178, 203};
    List<Double> expected = new ArrayList<>();
    for (int block = 0; block < 4; block++) {
      CobraModel model = new Trainer(SETTINGS).train(rows.subList(0, starts[block] - 2));
      for (int row = starts[block]; row < starts[block + 1]; row++) {
        expected.add(model.knowing(rows.subList(0, row - 2)).predict(rows.get(row)).value());
      }
    }
    assertThat(Arrays.stream(found).boxed()).containsExactlyElementsOf(expected);
  }

  @Test
  void theOrderOfTheFileChangesNothing() {
    List<Row> rows = new ArrayList<>();
    List.of("a", "b", "c").forEach(entity -> rows.addAll(daily(entity, 75)));
    String before = withoutTimes(run(rows));

    Collections.shuffle(rows, new Random(1));

    assertThat(withoutTimes(run(rows))).isEqualTo(before);
  }

  @Test
  void theBestNaiveForecastOfADailyCycleIsASeasonalOne() {
    BacktestResult result = run(daily("a", 200));

    assertThat(result.bestNaive().name()).isEqualTo("same slot last day");
    assertThat(result.scores().contenders(Group.MACHINE))
        .extracting(Contender::name)
        .containsExactly("ridge", "ridge-change");
  }

  @Test
  void thePapersPresetGoesByItsOwnName() {
    TrainingSettings paper = SETTINGS.toBuilder().preset(TrainingSettings.Preset.PAPER).build();

    assertThat(Backtest.run(paper, daily("a", 200), 1, Progress.SILENT).text())
        .contains("COBRA (paper)")
        .doesNotContain("default");
  }

  @Test
  void rowsWithNoTimeAreCountedAndTheRestTested() {
    List<Row> rows = new ArrayList<>(daily("a", 100));
    rows.add(Row.builder().text("at", "soon").text("who", "a").number("y", 1).build());

    BacktestResult result = run(rows);

    assertThat(result.tested()).hasSize(50);
    assertThat(result.warnings()).singleElement().asString().contains("1 row", "\"soon\"");
  }

  @Test
  void aDelayThatLeavesNothingToFitOnIsNamed() {
    TrainingSettings late = SETTINGS.toBuilder().labelDelay(Duration.ofDays(2)).build();

    assertThatThrownBy(() -> Backtest.run(late, daily("a", 100), 4, Progress.SILENT))
        .hasMessageContainingAll("2024-01-03 02:00", "there are 3", "--label-delay");
  }

  private static BacktestResult run(List<Row> rows) {
    return Backtest.run(SETTINGS, rows, 4, Progress.SILENT);
  }

  private static String withoutTimes(BacktestResult result) {
    return result.json().replaceAll("\"fitSeconds\".*", "");
  }

  private static List<Row> daily(String entity, int hours) {
    Random noise = new Random(entity.hashCode());
    return hourly(entity, hours, hour -> 5 * Math.sin(hour * Math.PI / 12) + noise.nextGaussian());
  }

  private static List<Row> hourly(String entity, int hours, IntToDoubleFunction label) {
    Random random = new Random(0);
    return IntStream.range(0, hours)
        .mapToObj(
            hour ->
                Row.builder()
                    .text("at", START.plus(Duration.ofHours(hour)).toString())
                    .text("who", entity)
                    .number("x", random.nextDouble())
                    .number("y", label.applyAsDouble(hour))
                    .build())
        .toList();
  }
}
