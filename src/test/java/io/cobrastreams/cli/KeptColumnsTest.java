package io.cobrastreams.cli;

import static io.cobrastreams.format.Records.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra.Result;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeptColumnsTest {
  private static final String ROWS =
      """
      {'a':oops
      {'a':-1,'model':'=Clio, 5 doors'}
      {'model':'Zoe','a':'many','late':1}
      """;

  @TempDir private static Path folder;

  @BeforeAll
  static void train() {
    new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).build())
        .train(IntStream.range(-20, 20).mapToObj(i -> Row.of(Map.of("a", i, "y", 2 * i))).toList())
        .save(folder.resolve("model"));
  }

  private static Result predict(String rows, String format, String keep) {
    return new Cobra()
        .reading(json(rows))
        .start(
            "predict",
            folder.resolve("model"),
            "-",
            "--output-format",
            format,
            "--keep-columns=" + keep)
        .await();
  }

  @Test
  void aTableKeepsItsResultsAndGainsTheInputsColumnsAfterThem() {
    List<String> plain = predict(ROWS, "csv", "false").out().lines().toList();

    Result kept = predict(ROWS, "csv", "true");

    assertThat(kept.out().lines())
        .containsExactly(
            plain.get(0) + ",a,input.model",
            plain.get(1) + ",,",
            plain.get(2) + ",-1,\"'=Clio, 5 doors\"",
            plain.get(3) + ",many,Zoe");
    assertThat(kept.err()).contains("not \"late\"");
    assertThat(predict("", "csv", "true").out().lines()).containsExactly(plain.get(0));
  }

  @Test
  void jsonHasTheRowUnderInput() {
    assertThat(predict(ROWS, "json", "true").out().lines())
        .zipSatisfy(
            List.of(
                "null}",
                "{'a':-1,'model':'=Clio, 5 doors'}}",
                "{'model':'Zoe','a':'many','late':1}}"),
            (line, input) -> assertThat(line).endsWith(",\"input\":" + input.replace('\'', '"')));
  }
}
