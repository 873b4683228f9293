package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data of few distinct rows: categories, flags, and labels of 0 or 1. */
@Timeout(120)
class DiscreteDataTest {
  private final Random random = new Random(1);
  private final TrainingSettings.Builder settings = TrainingSettings.forLabel("y");

  @Test
  void xorIsLearntThoughNoColumnCorrelatesWithIt() {
    List<Row> rows = rows(100, i -> Map.of("a", i % 2, "b", i / 2 % 2, "y", (i ^ i / 2) % 2));

    CobraModel model = fit(rows);

    for (Row row : rows.subList(0, 4)) {
      assertThat(model.predict(row).value()).isCloseTo(Trainer.labelOf(row, "y"), within(0.01));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {600, 12_000})
  void recordsOfCommonCategoriesHaveNeighborsAndTheIntervalOfTheNoise(int count) {
    List<Row> rows =
        rows(
            count,
            i ->
                Map.of(
                    "a", "a" + i % 2, "b", "b" + i % 3, "y", 3 * (i % 6) + random.nextGaussian()));
    settings.machines(List.of("ridge", "extra-trees", "boosting"));

    CobraModel model = fit(rows);

    for (Row row : rows.subList(0, 6)) {
      Prediction prediction = model.predict(row);
      assertThat(prediction.warnings()).isEmpty();
      assertThat(prediction.upper() - prediction.value()).isCloseTo(1.645, within(0.22));
    }
  }

  @Test
  void rowsThatAgreeByLuckAreNotCopies() {
    List<Row> rows = rows(2000, i -> Map.of("a", i % 200, "y", random.nextInt(20) == 0 ? 1 : 0));
    settings.machines(List.of("kernel"));

    double[] outputs = fit(rows).matrix().outputs()[0];

    assertThat(Arrays.stream(outputs).average().orElseThrow()).isCloseTo(0.05, within(0.015));
  }

  @Test
  void aSampleCutToFitTheHeapKeepsTheRateOfEqualRows() {
    List<Row> rows = rows(4000, i -> Map.of("a", i / 2 % 2, "y", i % 2));

    CobraModel model =
        new Trainer(settings.machines(List.of("ridge")).build(), 1_000_000).train(rows);

    assertThat(model.report().rows()).isLessThan(1500);
    assertThat(model.report().error()).isCloseTo(0.25, within(0.01));
  }

  @Test
  void hundredsOfLevelsAreToldApart() {
    List<Row> rows =
        rows(
            2020,
            i -> Map.of("store", "s" + (i < 2000 ? i % 200 : i), "y", i < 2000 ? i % 200 % 7 : 3));

    CobraModel model = new Trainer(settings.machines(List.of("ridge")).build()).train(rows);

    assertThat(model.predict(rows.get(195)).value()).isCloseTo(195 % 7, within(0.1));
    assertThat(model.report().warnings()).isEmpty();
  }

  @Test
  void aTinyCutOfRepeatedRowsLeavesSomeToFitOn() {
    List<Row> rows = rows(1000, i -> Map.of("a", i % 25, "y", i % 25));
    settings.machines(List.of("ridge")).cut(0.03);

    assertThat(fit(rows).matrix().labels()).hasSize(1000 - 10 * 40);
  }

  @Test
  void aFewRowsTooSparseToScoreDrawAWarning() {
    List<Row> rows =
        rows(
            60,
            i ->
                i == 0
                    ? Map.of("a", 0, "y", 0)
                    : Map.of("a", i % 5, "b", i % 7, "c", i % 3, "y", i));
    settings.machines(List.of("ridge"));

    assertThat(fit(rows).report().warnings())
        .singleElement()
        .asString()
        .startsWith("1 of the 60 rows lack over half");
  }

  private static List<Row> rows(int count, IntFunction<Map<String, ?>> cells) {
    return IntStream.range(0, count).mapToObj(i -> Row.of(cells.apply(i))).toList();
  }

  private CobraModel fit(List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }
}
