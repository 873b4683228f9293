package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Horizons;
import io.cobrastreams.testing.Readings;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForecastCommandTest {
  @TempDir private Path folder;

  @Test
  void eachEntityHasALineForEachStepAndOneForTheirTotal() {
    Cobra.Result result = Cobra.run("forecast", saved(Horizons.MODEL), "--quantiles", "0.9,0.1");

    List<String> lines = result.out().lines().toList();
    assertThat(result.status()).isZero();
    assertThat(lines).hasSize(1 + Readings.METERS * (Horizons.STEPS + 1));
    assertThat(lines.get(0))
        .isEqualTo(
            "meter,origin,step,time,prediction,lower,upper,quantiles.0.1,quantiles.0.9,model,warnings");
    assertThat(lines.get(1)).startsWith("m0,2024-03-03T11:00:00Z,1,2024-03-03T12:00:00Z,");
    assertThat(lines.get(4)).startsWith("m0,2024-03-03T11:00:00Z,total,,");
  }

  @Test
  void newerLabelsMoveTheOriginAndWhatCannotBeUsedIsReported() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("new.csv"),
            """
    at,meter,heat,load
    2024-03-03T12:00:00Z,m0,0,4
    2024-03-03T12:00:00Z,=1+1,0,4
    soon,m1,0,4
    2024-03-03T12:00:00Z,m1,0,much
    2024-03-03T12:00:00Z,,0,4
    2024-03-03T13:00:00Z,unheard,0,
    """);

    Cobra.Result result = Cobra.run("forecast", saved(Horizons.MODEL), file);

    assertThat(result.status()).isOne();
    assertThat(result.out())
        .contains("\nm0,2024-03-03T12:00:00Z,1,", "\nm1,2024-03-03T11:00:00Z,1,", "\n'=1+1,");
    assertThat(result.err()).contains("line 4", "line 5", "line 6", "3 of 6 rows", "unheard");
  }

  @Test
  void aCellOfHistoryThatCannotBeReadIsNamedAndItsLabelStillCounts() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("new.csv"),
            """
        at,meter,heat,load
        2024-03-03T12:00:00Z,m0,#DIV/0!,4
        2024-03-03T12:00:00Z,m1,,4
        """);

    Cobra.Result result = Cobra.run("forecast", saved(Horizons.MODEL), file);

    assertThat(result.status()).isZero();
    assertThat(result.out()).contains("\nm0,2024-03-03T12:00:00Z,1,");
    assertThat(result.err())
        .contains(
            "line 2: \"heat\" is \"#DIV/0!\"",
            "in 1 row with a label",
            "the first: \"heat\" is missing")
        .doesNotContain("line 3");
  }

  @ParameterizedTest
  @CsvSource({
    "Lyon, '', ",
    "Lyon, $, is not set against its own past",
    "'', '', belong to no entity"
  })
  void aFitSaysWhatTheFormOfAColumnCostsIt(String shop, String unit, String warning)
      throws IOException {
    Stream<String> rows =
        IntStream.range(0, 60)
            .mapToObj(
                day ->
                    "%s,%s,%s%s,%s"
                        .formatted(
                            LocalDate.of(2026, 1, 1).plusDays(day),
                            shop,
                            unit,
                            2.5 + day * 7 % 11,
                            20 + Math.sin(day)));
    Path file =
        Files.write(
            folder.resolve("sales.csv"),
            Stream.concat(Stream.of("day,shop,price,sold"), rows).toList());

    Cobra.Result result =
        Cobra.run(
            "train",
            file,
            "--label=sold",
            "--time=day",
            "--entity=shop",
            "--horizon=2",
            "--machines=ridge",
            "-o",
            folder.resolve("model.cobra"));

    assertThat(result.status()).isZero();
    assertThat(
            Stream.of("is not set against its own past", "belong to no entity")
                .filter((result.out() + result.err()).replaceAll("\\s+", " ")::contains))
        .containsExactlyElementsOf(Stream.ofNullable(warning).toList());
  }

  @Test
  void daysArePlainDates() {
    List<Row> days =
        IntStream.range(0, 80)
            .mapToObj(
                day ->
                    Row.builder()
                        .text("day", LocalDate.of(2026, 1, 1).plusDays(day).toString())
                        .number("sales", 20 + day % 7 + Math.sin(day))
                        .build())
            .toList();
    CobraModel model =
        new Trainer(
                TrainingSettings.forLabel("sales")
                    .time("day")
                    .horizon(2)
                    .machines(List.of("ridge", "smoothing"))
                    .build())
            .train(days);

    assertThat(Cobra.run("forecast", saved(model), "--output-format", "json").out())
        .startsWith("{\"entity\":{},\"origin\":\"2026-03-21\"")
        .contains("{\"time\":\"2026-03-23\",\"prediction\":", "\"total\":{")
        .hasLineCount(1);
  }

  @Test
  void aModelWithNoHorizonIsRefused() {
    assertThat(Cobra.run("forecast", saved(Readings.model())).err())
        .contains("Fit it with --time and --horizon");
  }

  @Test
  void predictAddsQuantilesAndTheStepAfterItsOtherColumns() throws IOException {
    Path file =
        Files.writeString(folder.resolve("next.csv"), "at,meter,heat\n2024-03-03T13:00:00Z,m0,1\n");

    List<String> lines =
        Cobra.run("predict", saved(Horizons.MODEL), file, "--quantiles", "0.5")
            .out()
            .lines()
            .toList();

    assertThat(lines.get(0)).endsWith(",error,calibration,quantiles.0.5,step");
    assertThat(lines.get(1)).matches(".*,fit,[-\\d.]+,2");
    assertThat(Cobra.run("predict", saved(Horizons.MODEL), file, "--quantiles", "90").err())
        .contains("--quantiles must lie between 0 and 1");
    assertThat(
            Cobra.run(
                    "predict",
                    "src/test/resources/io/cobrastreams/model/format-1.cobra",
                    file,
                    "--quantiles",
                    "0.5")
                .err())
        .contains("format 1, which gives no quantiles");
  }

  private Path saved(CobraModel model) {
    Path file = folder.resolve("model.cobra");
    model.save(file);
    return file;
  }
}
