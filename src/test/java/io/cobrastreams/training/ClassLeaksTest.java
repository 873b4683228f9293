package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Churn;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClassLeaksTest {
  private static final String LEAK = "\"x\" alone gives the label away";

  private final Random random = new Random(1);

  @Test
  void aColumnThatOnlyOneClassFillsIsNamed() {
    assertThat(
            warnings(i -> i % 4 == 0 ? row("gone").number("x", random.nextDouble()) : row("here")))
        .anyMatch(each -> each.startsWith(LEAK));
  }

  @Test
  void aCodeForTheClassIsNamedWhateverTheOrderOfTheNames() {
    List<String> names = List.of("low", "middle", "high");

    assertThat(warnings(i -> row(names.get(i % 3)).number("x", i % 3)))
        .anyMatch(each -> each.startsWith(LEAK));
  }

  @Test
  void gapsAndCodesThatOnlyHintAtTheClassAreNoLeak() {
    assertThat(warnings(i -> i % 4 == 0 ? row("gone").number("x", i) : row(anyOf(i)))).isEmpty();
    assertThat(warnings(i -> row(i % 3 == 0 ? "gone" : anyOf(i)).number("x", i % 3))).isEmpty();
  }

  @Test
  void oneRowOfARareClassWithALevelOfItsOwnIsNoLeak() {
    assertThat(warnings(i -> i == 0 ? row("gone").text("x", "z") : row("here").text("x", anyOf(i))))
        .noneMatch(each -> each.startsWith(LEAK));
  }

  private static String anyOf(int i) {
    return i % 10 == 1 ? "gone" : "here";
  }

  private Row.Builder row(String label) {
    return Row.builder().number("a", random.nextGaussian()).text("y", label);
  }

  private static List<String> warnings(IntFunction<Row.Builder> rows) {
    return Tables.fit(
            IntStream.range(0, 120).mapToObj(rows).map(Row.Builder::build).toList(),
            Churn.settings())
        .report()
        .warnings();
  }
}
