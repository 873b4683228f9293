package io.cobrastreams.explanation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Meters;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ContributionsTest {
  private static final List<Row> RECORDS = KnownEffects.rows(100, 2, false);

  @Test
  void knownEffectsAreRecoveredAndNoiseGetsNextToNone() {
    CobraModel model = fit(KnownEffects.rows(1000, 1, false));
    for (String column : List.of("area", "age", "town")) {
      double size = rms(row -> KnownEffects.effects(row).get(column));
      double miss = rms(row -> of(model, row).get(column) - KnownEffects.effects(row).get(column));
      assertThat(miss).as(column).isLessThan(0.15 * size);
    }
    assertThat(rms(row -> of(model, row).get("noise"))).isLessThan(0.1);
    assertThat(model.explain(RECORDS.get(0), 1).explanation().orElseThrow().baseline())
        .isCloseTo(KnownEffects.MEAN, within(0.4));
    assertThat(model.importance())
        .extracting(Importance::column)
        .startsWith("area")
        .endsWith("noise");
    // Shuffling an effect of variance v adds 2v to the squared error.
    assertThat(model.importance().get(0).rise()).isCloseTo(18, within(4.0));
    assertThat(model.importance().get(3).share()).isLessThan(0.01);
  }

  @Test
  void aClassIsRaisedByTheColumnsThatSpeakForIt() {
    CobraModel model = fit(KnownEffects.rows(1000, 1, true));
    for (Row row : RECORDS) {
      double effect = KnownEffects.effects(row).get("area");
      double sign = model.predict(row).classification().predicted().equals("yes") ? 1 : -1;
      if (Math.abs(effect) > 1.5) {
        assertThat(sign * effect * of(model, row).get("area")).isPositive();
      }
    }
    assertThat(rms(row -> of(model, row).get("noise")))
        .isLessThan(0.1 * rms(row -> of(model, row).get("area")));
    assertThat(model.importance())
        .extracting(Importance::column)
        .startsWith("area")
        .endsWith("noise");
  }

  @Test
  void twoColumnsShareTheirProductEvenly() {
    Random random = new Random(1);
    CobraModel model =
        fit(
            draw(
                600,
                () -> {
                  double a = random.nextDouble(-1, 1);
                  double b = random.nextDouble(-1, 1);
                  return Map.of("a", a, "b", b, "y", 10 * a * b);
                }));
    Map<String, Double> shares = of(model, Row.of(Map.of("a", 0.8, "b", -0.5)));
    assertThat(shares.get("a")).isCloseTo(-2, within(0.4));
    assertThat(shares.get("b")).isCloseTo(-2, within(0.4));
  }

  @Test
  void aTextAndACategoryOfManyLevelsEachGetOneContribution() {
    Random random = new Random(1);
    List<Row> rows =
        draw(
            1000,
            () -> {
              int shop = random.nextInt(120);
              boolean broken = random.nextBoolean();
              String note =
                  "the parcel %s came %s on day w%s"
                      .formatted(
                          "p" + random.nextInt(40),
                          broken ? "broken" : "whole",
                          random.nextInt(40));
              return Map.of(
                  "shop",
                  "s" + shop,
                  "note",
                  note,
                  "y",
                  (shop % 2 == 0 ? 2 : -2) + (broken ? -5 : 5) + 0.1 * random.nextGaussian());
            });
    CobraModel model =
        new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).build()).train(rows);
    Map<String, Double> shares =
        of(model, Row.of(Map.of("shop", "s4", "note", "the parcel p1 came broken on day w2")));
    assertThat(shares.keySet()).containsExactly("note", "shop");
    assertThat(shares.get("note")).isCloseTo(-5, within(1.2));
    assertThat(shares.get("shop")).isCloseTo(2, within(0.8));
  }

  @Test
  void historyContributesUnderReadableNamesWhileTheMatrixLives() {
    List<Row> rows = Meters.readings(4, 300, 1);
    CobraModel model =
        new Trainer(Meters.settings().build()).train(rows.subList(0, 800)).knowing(rows);
    Row late = rows.get(rows.size() - 1);
    assertThat(model.predict(late).calibration()).get().isNotEqualTo("fit");
    assertThat(of(model, late))
        .containsKeys("load", "last label", "time of day", "same slot last day");
  }

  @Test
  void aColumnThatTheMachinesOnlyMemorizedHasNoImportance() {
    Random random = new Random(1);
    List<Row> rows =
        draw(
            400,
            () ->
                Map.of(
                    "a",
                    random.nextDouble(),
                    "b",
                    random.nextDouble(),
                    "y",
                    random.nextGaussian()));
    CobraModel model =
        new Trainer(TrainingSettings.forLabel("y").machines(List.of("extra-trees")).build())
            .train(rows);
    assertThat(model.importance())
        .hasSize(2)
        .allSatisfy(column -> assertThat(column.rise()).isCloseTo(0, within(0.1)));
  }

  @Test
  void aStoredModelExplainsAsItDidAndPredictsTheSameWithOrWithout() {
    CobraModel model = KnownEffects.linear(false);
    CobraModel loaded = CobraModel.fromBytes(model.toBytes());
    Row row = RECORDS.get(0);
    assertThat(loaded.explain(row, 3)).usingRecursiveComparison().isEqualTo(model.explain(row, 3));
    assertThat(loaded.importance()).isEqualTo(model.importance());
    assertThat(model.predict(row).explanation()).isEmpty();
    assertThat(model.predict(row).value()).isEqualTo(model.explain(row, 3).value());
  }

  /** Returns a record's contributions, having checked that they add up. */
  private static Map<String, Double> of(CobraModel model, Row row) {
    Prediction prediction = model.explain(row, 1);
    Explanation why = prediction.explanation().orElseThrow();
    double total =
        prediction.isClass()
            ? prediction.classification().probability(prediction.classification().predicted())
            : prediction.value();
    assertThat(why.contributions().values().stream().reduce(why.baseline(), Double::sum))
        .isCloseTo(total, within(1e-9));
    return why.contributions();
  }

  private static List<Row> draw(int count, Supplier<Map<String, ?>> cells) {
    return Stream.generate(cells).limit(count).map(Row::of).toList();
  }

  private static CobraModel fit(List<Row> rows) {
    return new Trainer(TrainingSettings.forLabel("y").build()).train(rows);
  }

  private static double rms(ToDoubleFunction<Row> figure) {
    return Math.sqrt(RECORDS.stream().mapToDouble(figure).map(x -> x * x).average().orElseThrow());
  }
}
