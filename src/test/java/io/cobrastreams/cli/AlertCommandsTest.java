package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Payments;
import io.cobrastreams.testing.Payments.Payment;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in which only the rare class has a label, and thresholds for that class. */
class AlertCommandsTest {
  private static final List<Payment> PAYMENTS = Payments.of(1200, -2.5);
  private static final String TIMED =
      " --label=fraud --time=at --entity=card --label-delay=2h --machines=logistic";
  private static final String BY_DEFAULT = TIMED + " --default-label=no";

  @TempDir Path folder;

  @Test
  void emptyLabelsAreTestedAsIfTheyWereWritten() throws IOException {
    write("empty.csv", PAYMENTS, "");
    write("written.csv", PAYMENTS, "no");

    run("evaluate empty.csv --folds=2 --predictions empty-out.csv" + BY_DEFAULT);
    run("evaluate written.csv --folds=2 --predictions written-out.csv" + TIMED);

    assertThat(table(read("empty-out.csv"))).hasSize(600);
    assertThat(read("empty-out.csv")).isEqualTo(read("written-out.csv"));
  }

  @Test
  void aModelKeepsTheDefaultAndLearnsFromNoRowWhoseDelayIsNotOver() throws IOException {
    List<Payment> later = PAYMENTS.subList(600, 1200);
    write("early.csv", PAYMENTS.subList(0, 600), "");
    write("empty.csv", later, "");
    write("written.csv", later, "no");
    Files.writeString(
        folder.resolve("bare.csv"), read("empty.csv").replaceAll("(?m),[^,\n]*$", ""));

    run("train early.csv -o m.cobra" + BY_DEFAULT);
    String predicted = run("predict m.cobra empty.csv").out();

    assertThat(CobraModel.load(folder.resolve("m.cobra")).report().rows()).isEqualTo(480);
    assertThat(predicted).isEqualTo(run("predict m.cobra written.csv").out());
    assertThat(table(predicted).get(599).get("calibration")).isNotEqualTo("fit");
    assertThat(table(run("predict m.cobra bare.csv").out()).get(599).get("calibration"))
        .isEqualTo("fit");
  }

  @Test
  void theClassIsPredictedJustWhenItsProbabilityReachesTheThreshold() throws IOException {
    write("all.csv", PAYMENTS, "");
    run("train all.csv -o m.cobra" + BY_DEFAULT);

    for (double threshold : new double[] {0.1, 0.6}) {
      List<CSVRecord> rows =
          table(run("predict m.cobra all.csv --threshold YES=" + threshold).out());
      assertThat(rows)
          .anyMatch(row -> chance(row) >= threshold != chance(row) >= 0.5)
          .allMatch(row -> row.get("class").equals(chance(row) >= threshold ? "yes" : "no"))
          .allMatch(row -> row.get("candidates").contains(row.get("class")));
    }
    assertThat(run("predict m.cobra all.csv --threshold fraud=0.1").err())
        .contains("the classes of \"fraud\" are \"no\", \"yes\"");
  }

  @Test
  void theReportedPrecisionAndAlertsADayAreThoseOfThePredictions() throws IOException {
    write("all.csv", PAYMENTS, "");
    String evaluate = "evaluate all.csv --folds=1 --threshold yes=0.25" + BY_DEFAULT;

    JsonNode json =
        new ObjectMapper()
            .readTree(run(evaluate + " --output-format=json --predictions out.csv").out());

    List<CSVRecord> alerts =
        table(read("out.csv")).stream().filter(row -> row.get("class").equals("yes")).toList();
    long hits = alerts.stream().filter(row -> row.get("fraud").equals("yes")).count();
    JsonNode line =
        json.get("thresholds")
            .valueStream()
            .filter(each -> each.get("threshold").asDouble() == 0.25)
            .findFirst()
            .orElseThrow();
    assertThat(line.get("precision").asDouble()).isEqualTo((double) hits / alerts.size());
    assertThat(line.get("alertsADay").asDouble())
        .isCloseTo(alerts.size() * 1440.0 / 600, within(1e-6));
    assertThat(json.at("/confusion/1/1").asLong()).isEqualTo(hits);
    assertThat(run(evaluate).out()).contains("Alerts a day", "0.25 (yours)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--ignore=at,card --folds=2", "--time=at --ignore=card --folds=1"})
  void predictionsOfNumbersStandBesideTheirRowsAndGiveTheReportedError(String options)
      throws IOException {
    write("all.csv", PAYMENTS.subList(0, 100), "no");

    String json =
        run("evaluate all.csv --label=risk --machines=ridge --output-format=json --predictions out.csv "
                + options)
            .out();

    double error =
        table(read("out.csv")).stream()
            .mapToDouble(
                row ->
                    Double.parseDouble(row.get("prediction")) - Double.parseDouble(row.get("risk")))
            .map(miss -> miss * miss)
            .average()
            .orElseThrow();
    assertThat(new ObjectMapper().readTree(json).at("/estimators/0/mse").asDouble())
        .isCloseTo(error, within(1e-9));
  }

  @Test
  void underAHorizonEachRowOfEachWindowStandsBesideItsStep() throws IOException {
    write("all.csv", PAYMENTS.subList(0, 120), "no");

    run(
        "evaluate all.csv --label=risk --time=at --ignore=card,fraud --machines=ridge"
            + " --horizon=3 --folds=2 --predictions out.csv");

    assertThat(table(read("out.csv")))
        .map(row -> row.get("step"))
        .containsExactly("1", "2", "3", "1", "2", "3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--label=fraud --default-label=no | needs a time column",
        "--label=fraud --time=at --default-label=NA | no missing value",
        "--label=fruad --time=at --default-label=no | Did you mean \"fraud\"",
        "--label=fraud --time=at --default-label=no --label-delay=19h | --label-delay",
        "--label=fraud --threshold=0.1 | a class and a probability",
        "--label=fraud --threshold=yes=5 | over 0 and up to 1",
        "--label=risk --threshold=yes=0.5 | --task classification",
        "--label=risk --predictions all.csv | would overwrite"
      })
  void aSettingThatCannotWorkIsRefusedWithItsCause(String options, String cause)
      throws IOException {
    write("all.csv", PAYMENTS, "");

    Cobra.Result result = run("evaluate all.csv " + options);

    assertThat(result.status()).isNotZero();
    assertThat(result.err().replaceAll("\\s+", " ")).contains(cause);
  }

  private Cobra.Result run(String line) {
    return Cobra.run(
        Stream.of(line.split(" "))
            .map(word -> word.matches(".*\\.(csv|cobra)") ? folder.resolve(word) : word)
            .toArray());
  }

  private void write(String name, List<Payment> payments, String otherwise) throws IOException {
    StringBuilder text = new StringBuilder("at,card,risk,fraud\n");
    for (Payment each : payments) {
      text.append(
          "%s,%s,%s,%s\n"
              .formatted(
                  Instant.ofEpochMilli(each.time()),
                  each.card(),
                  each.risk(),
                  each.fraud() ? "yes" : otherwise));
    }
    Files.writeString(folder.resolve(name), text);
  }

  private String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  private static List<CSVRecord> table(String csv) throws IOException {
    return CSVFormat.RFC4180.builder().setHeader().get().parse(new StringReader(csv)).getRecords();
  }

  private static double chance(CSVRecord row) {
    return Double.parseDouble(row.get("probabilities.yes"));
  }
}
