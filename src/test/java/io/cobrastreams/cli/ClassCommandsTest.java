package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Churn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClassCommandsTest {
  @TempDir Path folder;

  @Test
  void trainTellsOfTheClassesAndPredictWritesAColumnForEach() throws IOException {
    Path file = file(Churn.spelled(Churn.USUAL.rows(1, 200), "-1", "1"));
    Path model = folder.resolve("m.cobra");

    Cobra.Result trained =
        Cobra.run(
            "train",
            file,
            "--label",
            "y",
            "--ignore",
            "t",
            "--task",
            "classification",
            "--machines",
            "logistic",
            "-o",
            model);
    Cobra.Result table = Cobra.run("predict", model, file, "--output-format", "csv");

    assertThat(trained.out()).contains("Classes", "-1 (", "Log loss on rows", "base rate");
    assertThat(table.out())
        .startsWith(
            "class,probabilities.-1,probabilities.1,candidates,neighbors,model,warnings,error\n")
        .contains("\n-1,0.")
        .hasLineCount(201);
  }

  @Test
  void evaluateScoresNoJunk() throws IOException {
    List<Row> rows = new ArrayList<>(Churn.USUAL.rows(1, 400));
    for (int i = 0; i < 22; i++) {
      rows.add(Churn.row(0, 0, "junk " + i));
    }

    Cobra.Result result =
        Cobra.run("evaluate", file(rows), "--label=y", "--ignore=t", "--machines=logistic");

    assertThat(result.out()).contains("400 rows, 2 classes");
    assertThat(result.out() + result.err()).contains("22 rows");
  }

  @Test
  void evaluateSetsLogLossBesideTheBaseRateAndCountsAClassThatAFoldLacks() throws IOException {
    List<Row> rows = new ArrayList<>(Churn.USUAL.rows(1, 400));
    rows.add(Churn.row(0, 0, "Once"));

    JsonNode json =
        new ObjectMapper()
            .readTree(
                Cobra.run(
                        "evaluate",
                        file(rows),
                        "--label",
                        "y",
                        "--ignore",
                        "t",
                        "--machines",
                        "logistic",
                        "--output-format",
                        "json")
                    .out());

    assertThat(json.get("rows").asInt()).isEqualTo(401);
    assertThat(json.get("estimators").findValuesAsText("name"))
        .containsExactly("COBRA (default)", "blend alone", "base rate", "logistic");
    assertThat(json.at("/estimators/0/logLoss").asDouble())
        .isLessThan(0.8 * json.at("/estimators/2/logLoss").asDouble());
    assertThat(json.at("/estimators/2/auc").asDouble()).isEqualTo(0.5);
    assertThat(json.at("/estimators/2/averagePrecision")).isEqualTo(json.get("baseRate"));
    assertThat(json.at("/estimators/0/coverage").asDouble()).isBetween(0.85, 0.95);
    assertThat(json.at("/confusion/2/0").asInt() + json.at("/confusion/2/1").asInt()).isOne();
  }

  @Test
  void withATimeEvaluateTestsTheLaterHalfAndTheReportHasItsFigures() throws IOException {
    Path report = folder.resolve("r.html");

    Cobra.Result result =
        Cobra.run(
            "evaluate",
            file(Churn.spelled(Churn.USUAL.rows(1, 400), "No", "<b>")),
            "--label",
            "y",
            "--time",
            "t",
            "--machines",
            "logistic",
            "--folds",
            2,
            "--report",
            report);

    assertThat(result.err()).doesNotContain("rest of the column");
    assertThat(result.out())
        .contains("200 rows, 2 classes", "2 blocks in order of time", "Avg. precision");
    assertThat(report)
        .content()
        .contains("Reliability", "Precision and recall of", "Confusion matrix", "&lt;b&gt;")
        .doesNotContain("<b>");
  }

  private Path file(List<Row> rows) throws IOException {
    List<String> lines = new ArrayList<>(List.of("a,b,y,t"));
    for (Row row : rows) {
      lines.add(
          String.join(
              ",",
              row.text(0),
              row.text(1),
              row.text(2),
              Instant.ofEpochSecond(1_700_000_000L + 60L * lines.size()).toString()));
    }
    return Files.write(folder.resolve("rows.csv"), lines);
  }
}
