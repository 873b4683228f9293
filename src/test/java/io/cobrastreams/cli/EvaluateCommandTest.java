package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvaluateCommandTest {
  @TempDir private Path folder;

  @Test
  void theTableHasBothCobrasTheRivalsAndEveryMachine() throws IOException {
    Cobra.Result result = evaluate(file("a,b,y", (a, b) -> a * a + b), "--machines=ridge,knn");

    assertThat(result.status()).isZero();
    assertThat(result.out())
        .contains("90 rows, 2 features, 2 folds")
        .containsSubsequence("MSE", "Coverage", "Width", "Fit (s)")
        .containsSubsequence("COBRA (default)", "COBRA (paper)", "Super Learner", "EWA")
        .containsSubsequence("\nridge ", "\nknn ", "\nridge (paper)", "\nknn (paper)");
  }

  @Test
  void rowsThatAreAllAsSparseAsEachOtherAreTested() throws IOException {
    StringBuilder text = new StringBuilder("a,b,c,y\n");
    for (int i = 0; i < 90; i++) {
      text.append(",".repeat(i % 3)).append(i).append(",".repeat(3 - i % 3)).append(i).append('\n');
    }

    Cobra.Result result =
        evaluate(Files.writeString(folder.resolve("sparse.csv"), text), "--machines=ridge");

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out() + result.err()).doesNotContain("lacks 2 of the model's 3 features");
  }

  @Test
  void jsonGivesTheErrorThatAColumnIsKnownToHave() throws IOException {
    Path file = file("a,b,y", (a, b) -> a + 2);

    JsonNode json =
        new ObjectMapper()
            .readTree(evaluate(file, "--machines=column:a,column:b", "--output-format=json").out());

    JsonNode column = json.path("estimators").path(4);
    assertThat(json.path("rows").intValue()).isEqualTo(90);
    assertThat(column.path("name").textValue()).isEqualTo("column:a");
    assertThat(column.path("mse").doubleValue()).isCloseTo(4, within(1e-9));
    assertThat(column.path("width").doubleValue()).isCloseTo(4, within(1e-9));
    assertThat(column.path("foldMse")).hasSize(2);
  }

  @Test
  void theReportHoldsItsFiguresAndKeepsUserTextAsText() throws IOException {
    Path file = file("<script>%s</script>,b,y", (a, b) -> a * a + b);
    Path report = folder.resolve("report.html");

    assertThat(evaluate(file, "--machines=ridge,knn", "--report", report).status()).isZero();

    String html = Files.readString(report);
    assertThat(html)
        .contains("Predicted against true", "Errors of the test rows", "Risk against the cut")
        .contains("Risk against ε", "Dependence on &lt;script&gt;%s&lt;/script&gt;")
        .doesNotContain("<script", "http:", "https:");
    List<byte[]> images =
        Pattern.compile("src=\"data:image/png;base64,([^\"]+)\"")
            .matcher(html)
            .results()
            .map(image -> Base64.getDecoder().decode(image.group(1)))
            .toList();
    assertThat(images)
        .hasSize(8)
        .allSatisfy(png -> assertThat(ImageIO.read(new ByteArrayInputStream(png))).isNotNull());
  }

  @Test
  void aConstantLabelGivesValidJsonAndAReport() throws IOException {
    Path file = file("a,b,y", (a, b) -> 7);
    Path report = folder.resolve("report.html");

    Cobra.Result result =
        evaluate(file, "--machines=ridge,knn", "--output-format=json", "--report", report);

    assertThat(result.status()).isZero();
    assertThat(new ObjectMapper().readTree(result.out()).at("/estimators/0/r2").isNull()).isTrue();
    assertThat(report).content().contains("Predicting y");
  }

  @Test
  void aReportThatCannotBeWrittenIsRefusedBeforeTheWork() throws IOException {
    Path file = file("a,b,y", Double::sum);
    String data = Files.readString(file);

    Cobra.Result nowhere = evaluate(file, "--report", folder.resolve("absent/report.html"));
    Cobra.Result overInput = evaluate(file, "--report", file);

    assertThat(nowhere.status()).isEqualTo(1);
    assertThat(nowhere.out()).isEmpty();
    assertThat(overInput.status()).isEqualTo(2);
    assertThat(file).hasContent(data);
  }

  @Test
  void aMisspeltLabelGetsTheNearestColumn() throws IOException {
    Cobra.Result result = Cobra.run("evaluate", file("a,b,price", Double::sum), "--label=prize");

    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains("price");
  }

  @Test
  void oneFoldIsWrongUsage() throws IOException {
    assertThat(evaluate(file("a,b,y", Double::sum), "--folds=1").status()).isEqualTo(2);
  }

  @Test
  void withATimeItIsABacktestBesideTheNaiveForecasts() throws IOException {
    Path report = folder.resolve("report.html");

    Cobra.Result result = evaluate(hourly(), "--time=at", "--machines=ridge", "--report", report);

    assertThat(result.err())
        .contains("from 2024-01-01 00:00 to 2024-01-04 07:00 (UTC); seasons: day")
        .contains("one series, with a label about every 1h, known at once");
    assertThat(result.out())
        .contains("80 rows from 2024-01-04 08:00 to 2024-01-07 15:00", "tested in 2 blocks")
        .containsSubsequence(
            "blend alone", "last label", "same slot last day", "ridge", "Coverage");
    assertThat(report).content().contains("The whole period", "The newest rows", "Coverage");
  }

  @Test
  void aBacktestsJsonHasEveryErrorInEachEighth() throws IOException {
    String out = evaluate(hourly(), "--time=at", "--machines=ridge", "--output-format=json").out();

    JsonNode json = new ObjectMapper().readTree(out);
    assertThat(json.path("eighths")).hasSize(8);
    assertThat(json.at("/eighths/1/from").textValue()).isEqualTo("2024-01-04T18:00:00Z");
    // Of these ten hours, nine rise by 1 and midnight falls by 23.
    assertThat(json.at("/eighths/1/mse/last label").doubleValue()).isCloseTo(53.8, within(1e-9));
    assertThat(json.path("bestNaive").textValue()).isEqualTo("same slot last day");
  }

  @Test
  void aBacktestCannotBeShuffled() throws IOException {
    assertThat(evaluate(hourly(), "--time=at", "--shuffle").status()).isEqualTo(2);
  }

  private Path hourly() throws IOException {
    StringBuilder csv = new StringBuilder("at,y\n");
    for (int hour = 0; hour < 160; hour++) {
      csv.append("2024-01-%02d %02d:00,%d\n".formatted(1 + hour / 24, hour % 24, hour % 24));
    }
    return Files.writeString(folder.resolve("hourly.csv"), csv);
  }

  private static Cobra.Result evaluate(Path file, Object... options) {
    return Cobra.run(
        Stream.concat(Stream.of("evaluate", file, "--label=y", "--folds=2"), Stream.of(options))
            .toArray());
  }

  private Path file(String header, DoubleBinaryOperator label) throws IOException {
    Random random = new Random(1);
    StringBuilder csv = new StringBuilder(header + "\n");
    for (int row = 0; row < 90; row++) {
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      csv.append(a + "," + b + "," + label.applyAsDouble(a, b) + "\n");
    }
    return Files.writeString(folder.resolve("rows.csv"), csv);
  }
}
