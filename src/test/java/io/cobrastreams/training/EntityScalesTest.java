package io.cobrastreams.training;

import static io.cobrastreams.testing.Shops.coverage;
import static io.cobrastreams.testing.Shops.day;
import static io.cobrastreams.testing.Shops.fitBefore;
import static io.cobrastreams.testing.Shops.label;
import static io.cobrastreams.testing.Shops.rmse;
import static io.cobrastreams.testing.Shops.shop;
import static io.cobrastreams.testing.Shops.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.testing.Shops;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Entities of every size, and levels that move. */
@Tag("slow")
class EntityScalesTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aKioskIsPredictedAsWellAsASupermarket(long seed) {
    double[] sizes = {7, 8, 9, 700, 800, 900, 70_000, 80_000, 90_000};
    List<Row> rows = Shops.ofSizes(260, new Random(seed), sizes);
    CobraModel model = fitBefore(160, Shops.settings(), rows);

    for (int third = 0; third < 3; third++) {
      int first = 3 * third;
      List<Row> later =
          where(rows, row -> day(row) >= 160 && (shop(row).charAt(1) - '0') / 3 == first / 3);
      assertThat(rmse(model, later)).isLessThan(1.25 * Shops.NOISE * sizes[first + 1]);
      assertThat(coverage(model, later)).isBetween(0.85, 0.96);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void oneEntityTimesAThousandLeavesTheOthersErrorsAsTheyWere(long seed) {
    for (double[] sizes :
        List.of(
            new double[] {80, 90, 100, 110, 120, 130}, new double[] {5, 20, 60, 300, 900, 4000})) {
      List<Row> rows = Shops.ofSizes(260, new Random(seed), sizes);
      List<Row> changed =
          rows.stream()
              .map(
                  row ->
                      shop(row).equals("s2") ? Shops.row(day(row), "s2", 1000 * label(row)) : row)
              .toList();
      List<Row> others = where(rows, row -> day(row) >= 160 && !shop(row).equals("s2"));

      assertThat(rmse(fitBefore(160, Shops.settings(), changed), others))
          .isCloseTo(rmse(fitBefore(160, Shops.settings(), rows), others), withinPercentage(2));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aLargeShopThatOpensIsSoonKnownAndTouchesNoOther(long seed) {
    Random random = new Random(seed);
    List<Row> old = Shops.ofSizes(220, random, 80, 90, 100, 110, 120, 130);
    List<Row> opened = Shops.of("new", 650, 150, 220, random);
    CobraModel before = fitBefore(150, Shops.settings(), old);
    CobraModel after = before.knowing(Stream.concat(old.stream(), opened.stream()).toList());
    List<Row> later = where(old, row -> day(row) >= 150);

    assertThat(rmse(after, later)).isCloseTo(rmse(before, later), withinPercentage(3));
    assertThat(rmse(after, opened.subList(14, 70))).isLessThan(1.45 * Shops.NOISE * 650);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void countersAreFollowedAndOnesResetHarmsNone(long seed) {
    for (int reset : new int[] {260, Integer.MAX_VALUE}) {
      Random random = new Random(seed);
      List<Row> rows = new ArrayList<>();
      for (int meter = 0; meter < 4; meter++) {
        double count = 20_000 + 15_000 * meter;
        for (int day = 0; day < 400; day++) {
          count = (meter == 1 && day == reset ? 0 : count) + 10 + 2 * random.nextGaussian();
          rows.add(Shops.row(day, "m" + meter, count));
        }
      }
      CobraModel model = fitBefore(300, Shops.settings(), rows);
      List<Row> later = where(rows, row -> day(row) >= 300);

      assertThat(rmse(model, later)).isLessThan(2.3);
      assertThat(where(later, row -> !model.predict(row).warnings().isEmpty())).hasSizeLessThan(5);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void twoWeeksAfterAFallTheNewLevelIsTheNorm(long seed) {
    List<Row> rows = Shops.of("a", day -> day < 344 ? 500 : 200, 0, 400, new Random(seed));
    CobraModel model = fitBefore(358, Shops.settings(), rows);
    Prediction first = model.predict(rows.get(358));

    assertThat(rmse(model, rows.subList(358, 400))).isLessThan(13);
    assertThat(first.upper() - first.lower()).isLessThan(55);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void noBoundPassesALimitAtWhichLabelsPileUp(long seed) {
    List<Row> rows =
        Shops.ofSizes(200, new Random(seed), 80, 90, 100).stream()
            .map(row -> Shops.row(day(row), shop(row), Math.min(100, label(row))))
            .toList();
    CobraModel model = fitBefore(160, Shops.settings(), rows);

    assertThat(
            where(rows, row -> day(row) >= 160).stream()
                .mapToDouble(row -> model.predict(row).upper())
                .max())
        .hasValue(100);
  }

  @Test
  void aLimitThatLaterLabelsPassIsLifted() {
    List<Row> rows =
        Shops.ofSizes(300, new Random(1), 80, 90, 100).stream()
            .map(
                row ->
                    Shops.row(
                        day(row), shop(row), Math.min(day(row) < 160 ? 100 : 1000, label(row))))
            .toList();
    CobraModel model = fitBefore(160, Shops.settings(), rows);

    assertThat(
            where(rows, row -> day(row) >= 290).stream()
                .mapToDouble(row -> model.predict(row).value())
                .max()
                .orElseThrow())
        .isGreaterThan(125);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aColumnThatDoesAllTheWorkDrawsTheAdviceToIgnoreIt(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        Shops.ofSizes(200, random, 80, 100, 120).stream()
            .map(
                row ->
                    Row.of(
                        Map.of(
                            "t",
                            row.text(0),
                            "shop",
                            shop(row),
                            "visitors",
                            3 * label(row) + 4 * random.nextGaussian(),
                            "y",
                            label(row))))
            .toList();
    CobraModel without = fitBefore(160, Shops.settings().ignore(List.of("visitors")), rows);

    assertThat(fitBefore(160, Shops.settings(), rows).report().warnings())
        .anyMatch(warning -> warning.contains("--ignore \"visitors\""));
    assertThat(rmse(without, where(rows, row -> day(row) >= 160))).isLessThan(6.6);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void anEntityMayHaveSeveralColumns(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        Shops.ofSizes(200, random, 50, 300, 120, 200, 80, 160).stream()
            .map(
                row -> {
                  int pair = shop(row).charAt(1) - '0';
                  return Row.of(
                      Map.of(
                          "t",
                          row.text(0),
                          "store",
                          "s" + pair / 3,
                          "item",
                          "i" + pair % 3,
                          "y",
                          label(row)));
                })
            .toList();
    CobraModel model = fitBefore(160, Shops.settings().entity("store,item"), rows);

    assertThat(model.historySpec().orElseThrow().extent().entities()).isEqualTo(6);
    assertThat(rmse(model, where(rows, row -> day(row) >= 160)))
        .isLessThan(1.25 * Shops.NOISE * 175);
  }

  @Test
  void aColumnWithACommaInItsNameIsStillOneColumnAndATypoIsNamed() {
    List<Row> rows =
        Shops.ofSizes(60, new Random(1), 50, 60).stream()
            .map(
                row ->
                    Row.of(
                        Map.of(
                            "t",
                            row.text(0),
                            "a,b",
                            shop(row),
                            "a",
                            "x",
                            "b",
                            "x",
                            "y",
                            label(row))))
            .toList();
    TrainingSettings.Builder settings = Shops.settings().machines(List.of("smoothing"));

    assertThat(
            fitBefore(60, settings.entity("a,b"), rows)
                .historySpec()
                .orElseThrow()
                .extent()
                .entities())
        .isEqualTo(2);
    assertThatThrownBy(() -> fitBefore(60, settings.entity("a,bb"), rows))
        .hasMessageContaining("\"bb\" for --entity");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void anEntityIsOneWhateverItsCase(long seed) {
    Random random = new Random(seed);
    List<Row> rows = new ArrayList<>(Shops.of("station", 44, 0, 100, random));
    rows.addAll(Shops.of("market", 250, 0, 100, random));
    CobraModel model = fitBefore(100, Shops.settings().machines(List.of("ridge")), rows);
    Prediction shouted = model.predict(Shops.row(100, " Station", 0));

    assertThat(shouted.value()).isEqualTo(model.predict(Shops.row(100, "station", 0)).value());
    assertThat(shouted.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aRowDatedAheadIsNamedAndCalibrationGoesOn(long seed) {
    Random random = new Random(seed);
    IntFunction<Row> hourly =
        hour -> Meters.row(hour, "m", 0, 50 + (hour < 1000 ? 1 : 4) * random.nextGaussian());
    List<Row> rows = IntStream.range(0, 1240).mapToObj(hourly).toList();
    List<Row> training = new ArrayList<>(rows.subList(0, 1000));
    training.add(hourly.apply(1240));
    CobraModel model =
        new Trainer(Meters.settings().machines(List.of("ridge")).build())
            .train(training)
            .knowing(rows);

    assertThat(model.report().warnings())
        .anyMatch(
            warning -> warning.contains("The row of \"m\" at") && warning.contains("far beyond"));
    assertThat(model.predict(rows.get(1200)).calibration()).isNotEqualTo(Optional.of("fit"));
    assertThat(coverage(model, rows.subList(1120, 1240))).isGreaterThan(0.75);
  }

  @Test
  void aFitThatIsClearlyWorseThanItsBestMachineSaysSo() {
    Random random = new Random(1);
    List<Row> rows =
        random
            .doubles(400)
            .mapToObj(x -> Row.of(Map.of("x", x, "y", 10 * x + 0.1 * random.nextGaussian())))
            .toList();
    TrainingSettings.Builder settings =
        TrainingSettings.forLabel("y").machines(List.of("ridge", "knn"));

    assertThat(new Trainer(settings.build()).train(rows).report().warnings()).isEmpty();
    assertThat(
            new Trainer(settings.preset(TrainingSettings.Preset.PAPER).epsilon(5).build())
                .train(rows)
                .report()
                .warnings())
        .anyMatch(warning -> warning.contains("times that of its best machine, ridge"));
  }
}
