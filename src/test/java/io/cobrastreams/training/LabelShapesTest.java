package io.cobrastreams.training;

import static io.cobrastreams.training.Tables.Y;
import static io.cobrastreams.training.Tables.at5;
import static io.cobrastreams.training.Tables.coverage;
import static io.cobrastreams.training.Tables.fit;
import static io.cobrastreams.training.Tables.rows;
import static io.cobrastreams.training.Tables.without;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Tables.Recipe;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Bounds and intervals that suit the label, and what the record lacks. */
class LabelShapesTest {
  private static final Recipe PLAIN = (row, y, random) -> y;

  @Test
  void countsAreNeverPredictedOrBoundedBelowZero() {
    Recipe counts =
        (row, y, random) -> (double) Math.max(0, Math.round((y - 25) / 5 + random.nextGaussian()));
    CobraModel model = fit(rows(400, 1, counts));
    List<Row> test = rows(500, 2, counts);

    assertThat(test.stream().map(model::predict))
        .allMatch(p -> 0 <= p.lower() && p.lower() <= p.value())
        .anyMatch(p -> p.output(0) < 0);
    assertThat(coverage(model, test)).isGreaterThan(0.86);
  }

  @Test
  void aLabelThatHasBeenNegativeHasNoFloor() {
    assertThat(at5(fit(rows(100, 1, (row, y, random) -> y - 40))).value())
        .isCloseTo(-15, within(0.5));
  }

  @Test
  void pricesGetALopsidedIntervalThatHoldsCheapAndDearAlike() {
    Recipe prices = (row, y, random) -> 20_000 * Math.exp(y / 11 + 0.3 * random.nextGaussian());
    CobraModel model = fit(rows(600, 1, prices), "ridge", "kernel");
    List<Row> test =
        rows(2500, 2, prices).stream()
            .sorted(Comparator.comparingDouble(row -> 3 * row.number(0) + 2 * row.number(1)))
            .toList();
    Prediction middle = at5(model);

    for (int fifth = 0; fifth < 5; fifth++) {
      assertThat(coverage(model, test.subList(500 * fifth, 500 * (fifth + 1))))
          .as("fifth %d", fifth)
          .isBetween(0.84, 0.96);
    }
    assertThat(middle.upper() - middle.value())
        .isGreaterThan(1.1 * (middle.value() - middle.lower()));
    assertThat(
            test.stream().mapToDouble(row -> model.predict(row).value()).sum()
                / test.stream().mapToDouble(Y::of).sum())
        .isCloseTo(1, within(0.04));
  }

  @Test
  void theIntervalWidensForAnImputedFeatureByAsMuchAsThatMatters() {
    Recipe withNoise =
        (row, y, random) -> {
          row.number("idle", random.nextDouble());
          return y;
        };
    CobraModel model = fit(rows(300, 1, withNoise));
    List<Row> test = rows(1000, 2, withNoise);

    for (String gone : List.of("a", "idle")) {
      assertThat(coverage(model, test.stream().map(row -> without(row, gone)).toList()))
          .as(gone)
          .isBetween(0.85, 0.95);
    }
  }

  @Test
  void gapsThatTrainingRowsHadTooGetTheirOwnWidthAndLeaveOtherRecordsTheirs() {
    List<Row> training =
        rows(1000, 1, PLAIN).stream()
            .map(row -> (long) (row.number(1) * 1e6) % 4 == 0 ? without(row, "a") : row)
            .toList();
    CobraModel model = fit(training);
    List<Row> test = rows(1000, 2, PLAIN);

    assertThat(coverage(model, test)).isBetween(0.85, 0.95);
    assertThat(coverage(model, test.stream().map(row -> without(row, "a")).toList()))
        .isBetween(0.84, 0.96);
  }

  @Test
  void aColumnThatGivesTheLabelAwayIsNamedAndARecordWithoutItGetsAnIntervalThatHolds() {
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  row.number("y_with_tax", Math.round(120 * y) / 100.0);
                  return y;
                }));

    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .startsWith("\"y_with_tax\" alone gives the label away");
    for (int both : new int[] {1, 9}) {
      Prediction prediction = model.predict(Row.of(Map.of("a", both, "b", both)));
      assertThat(5.0 * both).isBetween(prediction.lower(), prediction.upper());
    }
  }

  @Test
  void aCategoryThatGivesTheLabelAwayIsNamedButAStrongFeatureIsNot() {
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  row.text("grade", "g" + Math.round(y / 10));
                  return (double) Math.round(y / 10);
                }));

    assertThat(model.report().warnings()).singleElement().asString().startsWith("\"grade\" alone");
    assertThat(fit(rows(300, 1, PLAIN)).report().warnings()).isEmpty();
  }

  @Test
  void aLabelMayBeMoneyButNotInTwoCurrencies() {
    List<String> forms = List.of("$%,d.00", "%d", "$%,d", "%d €");
    CobraModel model =
        fit(
            IntStream.range(0, 80)
                .mapToObj(
                    i ->
                        Row.of(
                            Map.of(
                                "a", i, "y", String.format(Locale.US, forms.get(i % 4), 100 * i))))
                .toList());

    assertThat(model.predict(Row.of(Map.of("a", 50.5))).value()).isCloseTo(5050, within(1.0));
    assertThat(model.report().skippedRows()).isEqualTo(20);
    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .contains("€", "most rows have it in $");
    assertThat(Y.isIn(Row.of(Map.of("y", "1.200 €")))).isFalse();
    assertThat(Y.of(Row.of(Map.of("y", "1.200,50 €")))).isEqualTo(1200.5);
  }
}
