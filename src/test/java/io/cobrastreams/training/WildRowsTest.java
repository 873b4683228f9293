package io.cobrastreams.training;

import static io.cobrastreams.training.Tables.at5;
import static io.cobrastreams.training.Tables.fit;
import static io.cobrastreams.training.Tables.rows;
import static io.cobrastreams.training.Tables.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.inference.WildValues;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sentinels and slips do no harm, and real extremes are still learned. */
class WildRowsTest {
  @ParameterizedTest
  @ValueSource(doubles = {999_999, -999, 999, 2_147_483_647, 31_415.9, -1})
  void aWildLabelIsSetAsideAndNamed(double wild) {
    AtomicInteger count = new AtomicInteger();
    CobraModel model =
        fit(rows(300, 1, (row, y, random) -> count.getAndIncrement() == 40 ? wild : y + 5));

    assertThat(at5(model).value()).isCloseTo(30, within(0.3));
    assertThat(model.report().skippedRows()).isOne();
    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .contains("\"y\" is " + (long) wild, "set aside");
  }

  @Test
  void aWildFeatureIsAGapForEveryMachineAndInScoringToo() {
    AtomicInteger count = new AtomicInteger();
    CobraModel model =
        fit(
            rows(
                300,
                1,
                (row, y, random) -> {
                  double c = random.nextDouble();
                  row.number("c", count.getAndIncrement() == 40 ? Integer.MAX_VALUE : c);
                  return y + 10 * c;
                }),
            "ridge",
            "kernel");
    Prediction usual = at5(model, "c", "0.9");
    Prediction wild = at5(model, "c", "2147483647");

    assertThat(List.of(usual.output(0), usual.output(1)))
        .allMatch(output -> Math.abs(output - 34) < 0.5);
    assertThat(model.report().warnings())
        .singleElement()
        .asString()
        .contains("\"c\" is 2147483647");
    assertThat(wild.value()).isCloseTo(30, within(1.0));
    assertThat(wild.warnings()).anyMatch(warning -> warning.contains("stood for a gap"));
  }

  @Test
  void linearMachinesStopFollowingAFarValue() {
    CobraModel model = fit(rows(100, 1, (row, y, random) -> y), "ridge", "lasso");

    assertThat(model.predict(Row.of(Map.of("a", 15, "b", 5))).value()).isCloseTo(55, within(1.0));
    assertThat(model.predict(Row.of(Map.of("a", 1e9, "b", 5))).value()).isBetween(55.0, 75.0);
  }

  @Test
  void heavyTailsAreSeldomTakenForWild() {
    List<ToDoubleFunction<Random>> tails =
        List.of(
            random -> Math.exp(2 * random.nextGaussian()),
            random -> Math.pow(random.nextDouble(), -1 / 1.2),
            random -> random.nextGaussian() / random.nextGaussian(),
            random -> random.nextInt(50) == 0 ? Math.exp(8 + 1.5 * random.nextGaussian()) : 0,
            random -> random.nextInt(50) == 0 ? 1 : 0);
    Random random = new Random(1);

    for (ToDoubleFunction<Random> tail : tails) {
      long alarms =
          IntStream.range(0, 300)
              .filter(
                  trial ->
                      !WildValues.among(
                              DoubleStream.generate(() -> tail.applyAsDouble(random))
                                  .limit(500)
                                  .sorted()
                                  .toArray())
                          .isEmpty())
              .count();
      assertThat(alarms).as("tail %d", tails.indexOf(tail)).isLessThanOrEqualTo(3);
    }
  }

  @Test
  void aRareHighLabelThatAFeatureExplainsIsLearned() {
    CobraModel model =
        fit(
            rows(
                400,
                1,
                (row, y, random) -> {
                  boolean dear = random.nextInt(50) == 0;
                  row.text("plan", dear ? "enterprise" : "basic");
                  return dear ? 5000 : y;
                }));

    assertThat(at5(model, "plan", "enterprise").value()).isCloseTo(5000, within(100.0));
  }

  @Test
  void underTimeAJumpInLevelIsKeptAndALoneSpikeOrARunOfSentinelsIsNot() {
    assertThat(setAside(day -> day >= 198 ? 100_000 + day : 0)).isZero();
    assertThat(setAside(day -> day == 100 ? 100_000 : 0)).isOne();
    assertThat(setAside(day -> day >= 100 && day < 103 ? 999_999 : 0)).isEqualTo(3);
  }

  /** Fits 200 days, on some of which another label than 0 takes the place of the usual. */
  private static int setAside(IntToDoubleFunction odd) {
    AtomicInteger day = new AtomicInteger();
    List<Row> rows =
        rows(
            200,
            1,
            (row, y, random) -> {
              row.text("at", LocalDate.EPOCH.plusDays(20_000L + day.get()).toString());
              double label = odd.applyAsDouble(day.getAndIncrement());
              return label == 0 ? y : label;
            });
    return fit(rows, settings().time("at")).report().skippedRows();
  }
}
