package io.cobrastreams.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReproduceCommandTest {
  @Test
  void publishedErrorsStandBesideOursAndDaggersStayOutOfTheMean(@TempDir Path folder) {
    Path report = folder.resolve("paper.html");

    Cobra.Result result =
        Cobra.run(
            "reproduce",
            "--models=5,12",
            "--designs=uniform",
            "--replications=1",
            "--random-cuts=3",
            "--report=" + report);

    assertThat(result.status()).isZero();
    List<Double> twelve = numbers(result.out(), "12 uniform");
    assertThat(twelve.get(0)).isEqualTo(0.3124);
    assertThat(twelve.get(2)).isCloseTo(twelve.get(1) / 0.3124, withinPercentage(1));
    assertThat(twelve.get(3)).as("the default's error").isLessThan(0.4 * 0.3124);
    assertThat(numbers(result.out(), "5 uniform †").get(3))
        .as("above the noise")
        .isGreaterThan(0.35);
    assertThat(numbers(result.out(), "Geometric mean")).isEqualTo(twelve);
    assertThat(numbers(result.out(), "the cuts' mean").get(1))
        .isLessThan(numbers(result.out(), "one cut").get(1));
    assertThat(result.out()).contains("† Not comparable", "Published EWA", "0.4175");
    assertThat(report).content().contains("Risk against the cut", "Model 5 uniform †", "0.2184");
  }

  @ParameterizedTest
  @CsvSource({
    "--models=13, 1 to 12",
    "--replications=0, replications must be",
    "--random-cuts=-1, random-cuts must be",
    "--models=9 --designs=correlated, only uniform"
  })
  void aPlanThatCannotRunIsWrongUsage(String options, String message) {
    Cobra.Result result = Cobra.run((Object[]) ("reproduce " + options).split(" "));

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message);
  }

  private static List<Double> numbers(String out, String name) {
    String line = out.lines().filter(text -> text.startsWith(name)).findFirst().orElseThrow();
    return List.of(line.substring(name.length()).strip().split(" +")).stream()
        .map(Double::valueOf)
        .toList();
  }
}
