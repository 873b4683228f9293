package io.cobrastreams.training;

import static io.cobrastreams.testing.Shops.day;
import static io.cobrastreams.testing.Shops.fitBefore;
import static io.cobrastreams.testing.Shops.label;
import static io.cobrastreams.testing.Shops.rmse;
import static io.cobrastreams.testing.Shops.shop;
import static io.cobrastreams.testing.Shops.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.cli.option.DurationConverter;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.Series;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.serving.Forecaster;
import io.cobrastreams.testing.Shops;
import java.time.Duration;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class HorizonTest {
  private static final List<Double> DECILES = List.of(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9);
  private static final List<String> QUICK = List.of("ridge", "smoothing", "last-label");

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aTrendIsFollowedToTheEndOfTheHorizonAndNoFurtherInSilence(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        IntStream.range(0, 330)
            .mapToObj(day -> Shops.row(day, "a", 100 + 2 * day + 3 * random.nextGaussian()))
            .toList();
    CobraModel model = fit(Shops.settings().horizon(28), rows.subList(0, 300));
    CobraModel oneStep = fit(Shops.settings().machines(QUICK), rows.subList(0, 300));

    assertThat(rmse(model, rows.subList(300, 328))).isLessThan(4);
    assertThat(model.predict(rows.get(327)).step()).hasValue(28);
    assertThat(model.predict(rows.get(327)).warnings()).isEmpty();
    assertThat(model.predict(rows.get(328)).warnings())
        .anyMatch(each -> each.contains("28d past the newest label"));
    assertThat(oneStep.predict(rows.get(300)).warnings()).isEmpty();
    assertThat(rows.subList(301, 328))
        .allMatch(row -> oneStep.predict(row).warnings().toString().contains("--horizon"));
  }

  @Test
  void aWalksBandsWidenAndHoldTheirShareAtEachStepAndForTheTotal() {
    List<double[]> shares = LongStream.rangeClosed(1, 8).mapToObj(HorizonTest::sharesHeld).toList();
    double[] means =
        IntStream.range(0, 15)
            .mapToDouble(
                at -> shares.stream().mapToDouble(each -> each[at]).average().orElseThrow())
            .toArray();

    assertThat(Arrays.stream(means, 0, 14)).allMatch(share -> share >= 0.86 && share <= 0.94);
    assertThat(means[14]).isBetween(0.76, 0.84);
  }

  /** Returns what the interval holds at each step, and then the 80% band of the total. */
  private static double[] sharesHeld(long seed) {
    Random random = new Random(seed);
    CobraModel model =
        fit(Shops.settings().horizon(14), walks("old", 20, 120, random))
            .withQuantiles(List.of(0.1, 0.9));
    List<Row> others = walks("new", 500, 134, random);
    Map<String, List<Row>> truths =
        where(others, row -> day(row) >= 120).stream().collect(Collectors.groupingBy(Shops::shop));
    List<Forecast> forecasts =
        model.forecast(where(others, row -> day(row) < 120)).stream()
            .filter(each -> truths.containsKey(each.entity().get("shop")))
            .toList();
    ToDoubleFunction<BiPredicate<Forecast, List<Row>>> share =
        holds ->
            forecasts.stream()
                    .filter(each -> holds.test(each, truths.get(each.entity().get("shop"))))
                    .count()
                / 500.0;
    IntToDoubleFunction width =
        step ->
            forecasts.stream()
                .map(each -> each.steps().get(step).outcome())
                .mapToDouble(said -> said.upper() - said.lower())
                .average()
                .orElseThrow();

    double[] shares = new double[15];
    IntStream.range(0, 14)
        .forEach(
            step ->
                shares[step] =
                    share.applyAsDouble(
                        (forecast, truth) -> {
                          Forecast.Outcome said = forecast.steps().get(step).outcome();
                          return said.lower() <= label(truth.get(step))
                              && label(truth.get(step)) <= said.upper();
                        }));
    shares[14] =
        share.applyAsDouble(
            (forecast, truth) -> {
              double sum = truth.stream().mapToDouble(Shops::label).sum();
              return forecast.total().quantiles().get(0.1) <= sum
                  && sum <= forecast.total().quantiles().get(0.9);
            });

    assertThat(width.applyAsDouble(13) / width.applyAsDouble(0)).isBetween(2.8, 4.8);
    return shares;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void daysWithNoRowDrawANoteAndThenCountAsZero(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        IntStream.range(0, 2000)
            .filter(i -> random.nextInt(5) == 0)
            .mapToObj(i -> Shops.row(i / 10, "p" + i % 10, 1 + random.nextInt(7)))
            .toList();
    List<Forecast> forecasts =
        fit(Shops.settings().horizon(14).defaultLabel(0), rows)
            .withQuantiles(DECILES)
            .forecast(List.of());

    assertThat(fit(Shops.settings().machines(QUICK), rows).report().warnings())
        .anyMatch(each -> each.contains("--default-label 0"));
    assertThat(forecasts)
        .hasSize(10)
        .allMatch(
            each ->
                each.origin()
                    .toLocalDate()
                    .equals(Shops.START.plusDays(day(rows.get(rows.size() - 1)))));
    assertThat(
            forecasts.stream()
                .mapToDouble(each -> each.total().prediction() / 14)
                .average()
                .orElseThrow())
        .isCloseTo(0.8, within(0.17));
    assertThat(forecasts).allMatch(each -> each.steps().get(0).outcome().quantiles().get(0.5) == 0);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void noLabelAfterTheOriginChangesAForecast(long seed) {
    Random random = new Random(seed);
    List<Row> rows = Shops.ofSizes(400, random, 10, 100, 1000);
    CobraModel model =
        fit(Shops.settings().horizon(7).machines(QUICK), where(rows, row -> day(row) < 150))
            .withQuantiles(DECILES);

    for (int origin : random.ints(5, 150, 390).toArray()) {
      List<Row> upToOrigin = where(rows, row -> day(row) <= origin);
      List<Row> all = new ArrayList<>(upToOrigin);
      where(rows, row -> day(row) > origin)
          .forEach(row -> all.add(Shops.row(day(row), shop(row), 1e4 * random.nextDouble())));
      CobraModel knowing = model.knowing(all);
      Series series = knowing.scorer().history().orElseThrow().series("s1");
      Forecaster forecaster = knowing.forecaster();

      assertThat(
              forecaster.summed(forecaster.path(series.at("s1", origin), series, new TreeMap<>())))
          .isEqualTo(model.forecast(upToOrigin).get(1));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void quantilesOfATableNeverCrossKeepAboveZeroAndFollowItsNoise(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        random
            .doubles(5000)
            .mapToObj(
                x -> Row.of(Map.of("x", x, "y", Math.exp(3 * x + 0.5 * random.nextGaussian()))))
            .toList();
    CobraModel model =
        fit(
                TrainingSettings.forLabel("y").machines(List.of("ridge", "boosting")),
                rows.subList(0, 3000))
            .withQuantiles(DECILES);

    for (Predicate<Row> half :
        List.<Predicate<Row>>of(
            row -> row.number(row.indexOf("x")) < 0.5,
            row -> row.number(row.indexOf("x")) >= 0.5)) {
      List<Row> tested = where(rows.subList(3000, 5000), half);
      for (double level : List.of(0.1, 0.5, 0.9)) {
        assertThat(
                (double)
                        where(
                                tested,
                                row -> label(row) <= model.predict(row).quantiles().get(level))
                            .size()
                    / tested.size())
            .isCloseTo(level, within(0.06));
      }
    }
    assertThat(rows.subList(3000, 3200))
        .allSatisfy(
            row ->
                assertThat(List.copyOf(model.predict(row).quantiles().values()))
                    .hasSize(9)
                    .isSorted()
                    .allMatch(value -> value >= 0));
  }

  @Test
  void quantilesFollowNewLabels() {
    Random random = new Random(1);
    List<Row> rows =
        IntStream.range(0, 1500)
            .mapToObj(
                i -> Shops.row(i / 3, "s" + i % 3, 100 + (i < 600 ? 1 : 8) * random.nextGaussian()))
            .toList();
    CobraModel model =
        fitBefore(200, Shops.settings().horizon(3).machines(QUICK), rows).withQuantiles(DECILES);
    SortedMap<Double, Double> late = model.predict(rows.get(1499)).quantiles();

    assertThat(late.get(0.9) - late.get(0.1)).isCloseTo(2.56 * 8, withinPercentage(30));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aColumnThatIsKnownAheadCountsAgainstItsOwnPast(long seed) {
    Random random = new Random(seed);
    double[] price = new double[4];
    List<Row> rows =
        IntStream.range(0, 1228)
            .mapToObj(
                i -> {
                  price[i % 4] += random.nextGaussian();
                  return Row.of(
                      Map.of(
                          "t",
                          Shops.START.plusDays(i / 4).toString(),
                          "shop",
                          "s" + i % 4,
                          "price",
                          50 + 10 * (i % 4) + price[i % 4],
                          "y",
                          500 * (1 + i % 4) - 5 * price[i % 4] + random.nextGaussian()));
                })
            .toList();
    List<Row> ahead = rows.subList(1200, 1228);
    CobraModel model =
        CobraModel.fromBytes(
            fit(Shops.settings().horizon(7).machines(QUICK), rows.subList(0, 1200)).toBytes());
    List<Forecast> forecasts =
        model.forecast(
            ahead.stream()
                .map(
                    row ->
                        Row.of(
                            Map.of(
                                "t",
                                row.text(row.indexOf("t")),
                                "shop",
                                shop(row),
                                "price",
                                row.number(row.indexOf("price")))))
                .toList());

    assertThat(rmse(model, ahead)).isLessThan(3.5);
    assertThat(forecasts.get(3).steps().get(6).outcome().prediction())
        .isEqualTo(model.predict(ahead.get(27)).value());
  }

  @Test
  void monthsEndsStayMonthsEndsAndANewItemGetsAForecast() {
    Random random = new Random(1);
    List<Row> rows =
        IntStream.range(0, 240)
            .mapToObj(
                i ->
                    Row.of(
                        Map.of(
                            "t",
                            YearMonth.of(2019, 1).plusMonths(i / 4).atEndOfMonth(),
                            "shop",
                            "Shop " + i % 4,
                            "y",
                            100 + 30 * (i / 4 % 12 == 11 ? 1 : 0) + random.nextGaussian())))
            .toList();
    List<Forecast> forecasts =
        fit(Shops.settings().horizon(new DurationConverter().convert("12mo")).machines(QUICK), rows)
            .forecast(List.of(Row.of(Map.of("t", "2023-12-31", "shop", "Zed", "y", 5000))));

    assertThat(forecasts.get(0).entity()).isEqualTo(Map.of("shop", "Shop 0"));
    assertThat(forecasts.get(0).steps())
        .hasSize(12)
        .extracting(step -> step.time().toLocalDate().toString())
        .startsWith("2024-01-31", "2024-02-29", "2024-03-31");
    assertThat(forecasts.get(0).steps().get(11).outcome().prediction()).isCloseTo(130, within(4.0));
    assertThat(forecasts.get(4).steps().get(0).outcome().prediction())
        .isCloseTo(5000, withinPercentage(20));
  }

  @Test
  void whatCannotBeForecastIsRefusedWithItsCause() {
    List<Row> rows = Shops.ofSizes(60, new Random(1), 10);
    List<Row> words =
        rows.stream()
            .map(
                row ->
                    Row.of(
                        Map.of(
                            "t", row.text(0), "shop", "a", "y", label(row) > 10 ? "high" : "low")))
            .toList();

    assertThatThrownBy(() -> TrainingSettings.forLabel("y").horizon(3).build())
        .hasMessageContaining("--time");
    assertThatThrownBy(() -> Shops.settings().horizon(3).defaultLabel("none sold").build())
        .hasMessageContaining("must be a finite number");
    assertThatThrownBy(() -> fit(Shops.settings().horizon(Duration.ofDays(5000)), rows))
        .hasMessageContaining("the limit is 1000");
    assertThatThrownBy(() -> fit(Shops.settings().horizon(3), words))
        .hasMessageContaining("is for numbers");
    assertThatThrownBy(() -> fit(Shops.settings().machines(QUICK), rows).forecast(List.of()))
        .hasMessageContaining("--horizon");
  }

  @Test
  void aHorizonLongerThanTheRowsCanTestIsNotServedInSilence() {
    CobraModel model =
        fit(
            Shops.settings().horizon(90).machines(QUICK),
            Shops.ofSizes(100, new Random(1), 10, 20));

    assertThat(model.report().warnings()).anyMatch(each -> each.contains("of the 90 steps"));
    assertThat(model.forecast(List.of()).get(0).warnings())
        .singleElement()
        .asString()
        .contains("tested only up to");
  }

  private static List<Row> walks(String name, int count, int days, Random random) {
    List<Row> rows = new ArrayList<>();
    for (int walk = 0; walk < count; walk++) {
      double level = 200;
      for (int day = 0; day < days; day++) {
        level += random.nextGaussian();
        rows.add(Shops.row(day, name + walk, level));
      }
    }
    return rows;
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }

  @Test
  void aMistypedDateDoesNotMoveTheOriginOfOtherItems() {
    Random random = new Random(1);
    List<Row> rows =
        new ArrayList<>(
            IntStream.range(0, 2000)
                .filter(i -> i >= 1990 || random.nextInt(5) == 0)
                .mapToObj(i -> Shops.row(i / 10, "p" + i % 10, 1 + random.nextInt(7)))
                .toList());
    rows.add(Shops.row(260, "p9", 3));

    assertThat(
            fit(Shops.settings().horizon(7).defaultLabel(0).machines(QUICK), rows)
                .forecast(List.of())
                .get(0)
                .origin()
                .toLocalDate())
        .isEqualTo(Shops.START.plusDays(199));
  }
}
