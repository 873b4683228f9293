package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.cli.Cobra.Result;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Prerequisites;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as other systems write them, from the command line. */
class FormCasesTest {
  @TempDir private Path folder;

  private Result train(String file, String label, Object... more) {
    Object[] words = {
      "train",
      Prerequisites.shared("cases/" + file),
      "--label",
      label,
      "--machines",
      "ridge",
      "--output",
      folder.resolve("model")
    };
    return Cobra.run(ArrayUtils.addAll(words, more));
  }

  private List<String> predict(String file) {
    return Cobra.run("predict", folder.resolve("model"), Prerequisites.shared("cases/" + file))
        .out()
        .lines()
        .skip(1)
        .toList();
  }

  private List<String> features() {
    return CobraModel.load(folder.resolve("model")).schema().features().stream()
        .map(Feature::name)
        .toList();
  }

  private static double value(String line) {
    return Double.parseDouble(line.split(",", 2)[0]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"y", "data.y"})
  void aCloudEventsDataIsTheRowAndOneWithNoFeatureIsRefused(String label) {
    train("cloudevents/train.jsonl", label);
    List<String> results = predict("cloudevents/score.jsonl");

    assertThat(features()).containsExactly("a", "b");
    assertThat(value(results.get(0))).isCloseTo(45, within(1.0));
    assertThat(results.get(1)).contains("lacks 2 of");
  }

  @Test
  void aColumnOfACloudEventMayBeIgnoredByItsPath() {
    train("cloudevents/train.jsonl", "data.y", "--ignore", "data.b");

    assertThat(features()).containsExactly("a");
  }

  @Test
  void mongosKindsOfNumberAreOneColumn() {
    train("mongo-extended-json/train.jsonl", "y");

    assertThat(predict("mongo-extended-json/score.jsonl").stream().map(FormCasesTest::value))
        .zipSatisfy(
            List.of(35.0, 75.0, 115.0, 120.0),
            (got, truth) -> assertThat(got).isCloseTo(truth, within(1.0)));
  }

  @ParameterizedTest
  @CsvSource({
    "mongo-extended-json/debezium-mongo.jsonl, Learned y",
    "mongo-extended-json/double-encoded.jsonl, Learned y",
    "debezium-base64/varscale.jsonl, Learned y",
    "pandas-json/columns.json, 60 rows",
    "pandas-json/split.json, 60 rows"
  })
  void theRowsAreFoundAndTheirNumbersLearned(String file, String said) {
    Result result = train(file, "y");

    assertThat(result.out() + result.err()).contains(said);
    assertThat(features()).containsExactly("a", "b");
    // The label is 3a + 2b, so this shows that both were read as their numbers.
    assertThat(
            CobraModel.load(folder.resolve("model"))
                .predict(Row.of(Map.of("a", 2, "b", 8)))
                .value())
        .isCloseTo(22, within(1.0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"feature.jsonl", "label.jsonl"})
  void decimalsWithNoSchemaDrawTheNameOfTheConnectorsSetting(String file) {
    Result result = train("debezium-base64/" + file, "y");

    assertThat(result.out() + result.err()).contains("decimal.handling.mode");
  }
}
