package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.OwnModels;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportedMachinesTest {
  private static final Instant START = Instant.parse("2025-01-01T00:00:00Z");

  @TempDir Path folder;

  private static TrainingSettings.Builder using(String... machines) {
    return TrainingSettings.forLabel("y").machines(List.of(machines)).gridSize(10);
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }

  /** A wave that our machines need more rows for than they get. */
  private static double wave(double x) {
    return 2 * Math.sin(150 * x);
  }

  private static List<Row> waves(int count, long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, count)
        .mapToObj(
            hour -> {
              double x = random.nextDouble();
              return Row.builder()
                  .text("at", START.plus(Duration.ofHours(hour)).toString())
                  .number("x", x)
                  .number("y", wave(x) + random.nextGaussian())
                  .build();
            })
        .toList();
  }

  /** Saves a model that knows the wave, and has taken in a share of these rows' noise. */
  private String modelOf(List<Row> seen, double share) throws IOException {
    SortedMap<Double, Double> outputs = new TreeMap<>();
    IntStream.range(0, 5000).forEach(at -> outputs.put(at / 5000.0, wave(at / 5000.0)));
    for (Row row : seen) {
      double x = row.number(1);
      outputs.put(x - 1e-9, wave(x));
      outputs.put(x, wave(x) + share * (row.number(2) - wave(x)));
      outputs.put(x + 1e-9, wave(x));
    }
    return "file:" + Files.write(folder.resolve("wave.txt"), OwnModels.table(outputs));
  }

  @Test
  void aBetterModelEarnsTheWeightAndTravelsInsideOurs() throws IOException {
    String machine = modelOf(List.of(), 0);
    CobraModel fitted = fit(using("ridge", machine).ignore(List.of("at")), waves(300, 1));
    Files.delete(folder.resolve("wave.txt"));
    CobraModel model = CobraModel.fromBytes(fitted.toBytes());

    List<Row> later = waves(1000, 2);
    assertThat(model.report().machines().get(1).weight()).isGreaterThan(0.9);
    assertThat(later.stream().map(model::predict).map(Prediction::value))
        .containsExactlyElementsOf(
            later.stream().map(fitted::predict).map(Prediction::value).toList());
    assertThat(later.stream().filter(row -> covers(model.predict(row), row.number(2))).count())
        .isBetween(850L, 950L);
    assertThat(model.importance().get(0).column()).isEqualTo(machine);
  }

  private static boolean covers(Prediction said, double label) {
    return said.lower() <= label && label <= said.upper();
  }

  @ParameterizedTest
  @CsvSource({"400, 0.6", "400, 1", "320, 1"})
  void aModelThatHasSeenTheRowsSitsTheFitOut(int seen, double share) throws IOException {
    List<Row> rows = waves(400, 3);
    String machine = modelOf(rows.subList(0, seen), share);
    CobraModel model = fit(using("ridge", machine).ignore(List.of("at")), rows);

    assertThat(model.machines()).containsExactly("ridge");
    assertThat(model.report().failedMachines().get(machine)).contains("fitted on these rows");
    assertThat(fit(using("ridge", machine + "@none").ignore(List.of("at")), rows).machines())
        .hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "@2025-01-25", "@2025-01-25T23:00Z"})
  void underTimeOnlyRowsAfterThoseThatItHasSeenJudge(String claim) throws IOException {
    List<Row> rows = waves(900, 4);
    CobraModel model =
        fit(using("ridge", modelOf(rows.subList(0, 600), 0.8) + claim).time("at"), rows);

    double noise =
        rows.stream()
            .skip(600)
            .mapToDouble(row -> Math.pow(row.number(2) - wave(row.number(1)), 2))
            .average()
            .orElseThrow();
    assertThat(model.report().machines().get(1).error()).isCloseTo(noise, within(0.04));
    assertThat(model.matrix().rows()).isCloseTo(300, within(claim.isEmpty() ? 10 : 0));
    assertThat(
            model.report().warnings().stream()
                .anyMatch(text -> text.contains("as if it was fitted")))
        .isEqualTo(claim.isEmpty());
  }

  @Test
  void aModelOfClassesMakesZerosAndOnesClasses() {
    List<Row> rows = OwnModels.houses(200, 1, y -> y > 2 ? "1" : "0");
    CobraModel model = fit(using(OwnModels.machine("lightgbm-two.txt")), rows);
    CobraModel own = CobraModel.load(OwnModels.SMALL.resolve("lightgbm-two.txt"));

    assertThat(model.predict(rows.get(0)).classificationBy(0).probability("1"))
        .isCloseTo(own.predict(rows.get(0)).classification().probability("1"), within(1e-9));
  }

  @Test
  void numberedClassesAreMatchedInPythonsOrder() {
    // Our own order would put "a" before "B".
    List<String> names = List.of("B", "D", "a", "c");
    List<Row> rows =
        OwnModels.houses(200, 2, y -> names.get(y < 0 ? 0 : y < 2 ? 1 : y < 4 ? 2 : 3) + "x");
    CobraModel model = fit(using("logistic", OwnModels.machine("xgboost-many.json")), rows);
    Classification own =
        CobraModel.load(OwnModels.SMALL.resolve("xgboost-many.json"))
            .predict(rows.get(0))
            .classification();

    for (int place = 0; place < names.size(); place++) {
      assertThat(model.predict(rows.get(0)).classificationBy(1).probability(names.get(place) + "x"))
          .isCloseTo(own.probability(place), within(1e-9));
    }
    assertThat(model.report().warnings()).anyMatch(text -> text.contains("only by number"));
  }

  @Test
  void aRecordThatTheModelFailsOnIsStillScored() {
    List<Row> rows = OwnModels.houses(100, 3, Double::toString);
    CobraModel model = fit(using("ridge", OwnModels.machine("onnx-number.onnx")), rows);
    Row newShop = Row.of(Map.of("area", 1, "town", "Pau", "floor count", 1, "shop", 105, "age", 1));

    assertThat(model.predict(newShop).warnings())
        .anyMatch(text -> text.contains("usual output stood in"));
  }

  @Test
  void aModelThatDoesNotSuitTheRowsIsRefusedWithTheReason() {
    String number = OwnModels.machine("xgboost-number.json");
    List<Row> words = OwnModels.houses(50, 4, y -> y > 2 ? "high" : "low");

    assertThatThrownBy(() -> fit(using(number), waves(50, 1)))
        .hasMessageContaining("reads \"area\", \"town\"");
    assertThatThrownBy(() -> fit(using(number), words)).hasMessageContaining("predicts a number");
    assertThatThrownBy(() -> fit(using(OwnModels.machine("onnx-two.onnx")), words))
        .hasMessageContaining(
            "has the classes \"no\", \"yes\", but the rows have \"high\", \"low\"");
    assertThatThrownBy(() -> fit(TrainingSettings.forLabel("age").machines(List.of(number)), words))
        .hasMessageContaining("reads the label");
    assertThatThrownBy(
            () -> fit(using(number + "@2025-01-01"), OwnModels.houses(50, 4, Double::toString)))
        .hasMessageContaining("needs --time");
    assertThatThrownBy(() -> using("file:no-such.txt")).hasMessageContaining("no-such.txt");
  }

  @Test
  void aPublishedFileStaysFromFitToFitUnlessAnotherIsNamedOrItDoesNotSuit() {
    CobraModel serving = CobraModel.load(OwnModels.SMALL.resolve("lightgbm-number.txt"));
    Trainer inheriting = new Trainer(ImportedMachines.inheriting(using().build(), serving));
    TrainingSettings named = using(OwnModels.machine("xgboost-number.json")).build();
    List<Row> houses = OwnModels.houses(60, 5, Double::toString);
    CobraModel first = inheriting.train(houses);
    TrainingSettings plain = using("ridge").build();

    assertThat(first.machines()).contains("boosting", "file:lightgbm-number.txt");
    assertThat(ImportedMachines.inheriting(plain, first).machines)
        .containsExactly("ridge", "file:lightgbm-number.txt");
    assertThat(ImportedMachines.inheriting(plain, new Trainer(named).train(houses)))
        .isSameAs(plain);
    assertThat(ImportedMachines.succeeds(first, serving)).isTrue();
    assertThat(ImportedMachines.succeeds(new Trainer(plain).train(houses), serving)).isFalse();
    assertThat(inheriting.train(waves(60, 5)).report().warnings())
        .anyMatch(text -> text.endsWith("It was left out."));
    assertThat(ImportedMachines.inheriting(named, serving)).isSameAs(named);
  }

  @Test
  void theOrderOfTheRowsChangesNothing() {
    List<Row> rows = new ArrayList<>(OwnModels.houses(250, 6, Double::toString));
    TrainingSettings.Builder settings = using("ridge", OwnModels.machine("lightgbm-number.txt"));
    byte[] first = fit(settings, rows).toBytes();
    Collections.reverse(rows);

    assertThat(fit(settings, rows).toBytes()).isEqualTo(first);
  }
}
