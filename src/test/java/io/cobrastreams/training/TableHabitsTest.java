package io.cobrastreams.training;

import static io.cobrastreams.testing.Shops.day;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.file.InputColumns;
import io.cobrastreams.format.file.PredictionWriter;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.kernel.KernelMachine;
import io.cobrastreams.machine.kernel.KernelRegression;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Shops;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ways in which real tables are written, that must not mislead a fit. */
class TableHabitsTest {
  private static final List<String> QUICK = List.of("ridge", "boosting");

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theErrorOnKnownPatientsComesWithThatOnNewOnes(long seed) {
    Random random = new Random(seed);
    List<Row> rows = new ArrayList<>();
    for (int patient = 0; patient < 130; patient++) {
      double age = random.nextDouble(20, 80);
      double own = 10 * random.nextGaussian();
      for (int visit = 0; visit < 10; visit++) {
        double dose = random.nextDouble(10);
        rows.add(
            Row.of(
                Map.of(
                    "patient",
                    "P" + patient,
                    "age",
                    age,
                    "dose",
                    dose,
                    "y",
                    age / 2 + own + dose + random.nextGaussian())));
      }
    }
    CobraModel model = fit(settings(), rows.subList(0, 1000));
    String warning =
        model.report().warnings().stream()
            .filter(each -> each.contains("groups by \"patient\""))
            .findAny()
            .orElseThrow();
    double told = Double.parseDouble(warning.replaceAll(".* about (.*)\\.", "$1"));

    assertThat(model.report().error()).isLessThan(5);
    assertThat(told).isBetween(70.0, 150.0);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aFewUnevenCodesDrawTheReminderOfClassesAndRatingsDoNot(long seed) {
    Random random = new Random(seed);
    Function<int[], List<String>> warnings =
        codes ->
            fit(
                    settings(),
                    random
                        .doubles(200)
                        .mapToObj(
                            x ->
                                Row.of(
                                    Map.of(
                                        "x",
                                        x + 0.1 * random.nextGaussian(),
                                        "y",
                                        codes[(int) (x * codes.length)])))
                        .toList())
                .report()
                .warnings();

    assertThat(warnings.apply(new int[] {110, 205, 340, 415, 990}))
        .anyMatch(each -> each.contains("--task classification"));
    assertThat(warnings.apply(new int[] {1, 2, 3, 4, 5}))
        .noneMatch(each -> each.contains("--task"));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aPriceOfNinetyNineNinetyNineIsLearned(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        IntStream.range(0, 1000)
            .mapToObj(
                i -> {
                  double price = i % 50 == 0 ? 99.99 : random.nextDouble(5, 15);
                  return Row.of(
                      Map.of(
                          "price",
                          price,
                          "y",
                          i % 50 == 0 ? 99.99 : price + random.nextGaussian()));
                })
            .toList();
    CobraModel model = fit(settings(), rows);

    assertThat(model.report().skippedRows()).isZero();
    assertThat(model.predict(Row.of(Map.of("price", 99.99))).value()).isCloseTo(99.99, within(1.0));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void columnsThatOneRowFillsAreLeftOut(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        new ArrayList<>(
            random
                .doubles(300)
                .mapToObj(x -> Row.of(Map.of("x", x, "y", x + random.nextGaussian())))
                .toList());
    rows.add(Row.of(Map.of("x", 0.5, "v", random.doubles(1536).toArray(), "y", 1)));
    CobraModel model = fit(settings(), rows);

    assertThat(model.schema().features()).hasSize(1);
    assertThat(model.report().leftOut())
        .hasSize(1536)
        .containsEntry("v[0]", "almost no row fills it");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void missingValuesReplaceTheUsualOnes(long seed) {
    Random random = new Random(seed);
    List<Row> rows = new ArrayList<>();
    for (int day = 0; day < 80; day++) {
      for (String region : List.of("NA", "EU")) {
        rows.add(
            Row.of(
                Map.of(
                    "t",
                    Shops.START.plusDays(day).toString(),
                    "shop",
                    region,
                    "wind",
                    day % 9 == 0 ? "-5" : "" + random.nextInt(9),
                    "y",
                    day == 79
                        ? "-5.0"
                        : "" + ((region.equals("NA") ? 200 : 50) + random.nextGaussian()))));
      }
    }
    CobraModel model =
        CobraModel.fromBytes(
            fit(Shops.settings().missingValues(List.of("-5", "none")).machines(QUICK), rows)
                .toBytes());
    Prediction said =
        model.predict(Row.of(Map.of("t", "2024-03-20", "shop", "NA", "wind", "None")));

    assertThat(model.report().skippedRows()).isEqualTo(2);
    assertThat(said.value()).isCloseTo(200, within(3.0));
    assertThat(said.warnings()).containsExactly("\"wind\" is missing and was imputed");
  }

  @Test
  void aClassMayBeNamedNaInAFileAndOnItsWayToATopic(@TempDir Path folder) throws IOException {
    Path file =
        Files.write(
            folder.resolve("rows.csv"),
            Stream.concat(
                    Stream.of("x,y"),
                    new Random(1).doubles(200).mapToObj(x -> x + (x < 0.5 ? ",NA" : ",EU")))
                .toList());
    List<Row> rows =
        RowFile.read(file).rows().stream()
            .map(
                row ->
                    FormatSettings.builder()
                        .build()
                        .newDecoder()
                        .decode(RowEncoder.jsonAsWritten(row)))
            .toList();
    CobraModel model =
        fit(
            TrainingSettings.forLabel("y").missingValues(List.of("")).machines(List.of("logistic")),
            rows);

    assertThat(model.predict(Row.of(Map.of("x", 0.1))).classification().predicted())
        .isEqualTo("NA");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aDecimalCommaIsANumberInAnyRecord(long seed) {
    Random random = new Random(seed);
    List<Row> rows =
        IntStream.range(0, 100)
            .mapToObj(i -> Row.of(Map.of("x", i / 10.0, "y", i / 10 + "," + random.nextInt(10))))
            .toList();
    CobraModel model = fit(settings(), rows);

    assertThat(model.label().of(Row.of(Map.of("y", "1,5")))).isEqualTo(1.5);
    assertThat(model.predict(Row.of(Map.of("x", "1,5"))).value())
        .isEqualTo(model.predict(Row.of(Map.of("x", 1.5))).value());
    assertThatThrownBy(() -> model.predict(Row.of(Map.of("x", "1,500"))))
        .isInstanceOf(BadRecordException.class);
  }

  @Test
  void aLineBreakInAClassLeavesTheHeaderOfKeptColumnsSound() throws IOException {
    List<Row> rows =
        new Random(1)
            .doubles(100)
            .mapToObj(x -> Row.of(Map.of("x", x, "y", x < 0.5 ? "not\nnow" : "now")))
            .toList();
    StringWriter out = new StringWriter();
    InputColumns input = new InputColumns(out, false);
    PredictionWriter.csv(
        input.results(),
        fit(TrainingSettings.forLabel("y").machines(List.of("logistic")), rows),
        false);
    input.finish();

    assertThat(CSVFormat.RFC4180.parse(new StringReader(out.toString())).getRecords())
        .singleElement()
        .satisfies(
            header ->
                assertThat(header.toList()).contains("probabilities.not\nnow").endsWith("error"));
  }

  @Test
  void aSmoothTableGetsMoreCentersThanANoisyOne() {
    DoubleFunction<Integer> centers =
        noise -> {
          Random random = new Random(1);
          double[][] x =
              Stream.generate(() -> random.doubles(5).toArray())
                  .limit(1500)
                  .toArray(double[][]::new);
          double[] y =
              Arrays.stream(x)
                  .mapToDouble(
                      v ->
                          Math.sin(6 * v[0] * v[1])
                              + Math.cos(5 * v[2] + 3 * v[3] * v[4])
                              + noise * random.nextGaussian())
                  .toArray();
          return ((KernelMachine) new KernelRegression().fit(Dataset.ofRows(x, y), 1))
              .weights()
              .length;
        };

    assertThat(centers.apply(0.02)).isGreaterThan(384);
    assertThat(centers.apply(1)).isLessThanOrEqualTo(384);
  }

  private static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("y").machines(QUICK);
  }

  private static CobraModel fit(TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(rows);
  }
}
