package io.cobrastreams.feature;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.inference.ColumnRules;
import io.cobrastreams.feature.inference.SchemaInference;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.NumberFeature;
import io.cobrastreams.feature.time.TimeFormat;
import java.text.Normalizer;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FeatureSchemaTest {
  private final FeatureSchema schema =
      infer(i -> "color=" + (i % 4 == 0 ? "red" : "blue") + ";b=" + i % 3 + ";a=" + i).schema();
  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {"a=5;b=2;color=red", "color= red ;B=2.0; a =5e0", "a=+5;b=2;color=red;y=1;z=x"})
  void cellsAreMatchedByNameAndMeaning(String record) {
    assertThat(encode(record)).containsExactly(5, 2, 0, 1);
    assertThat(warnings).isEmpty();
  }

  @Test
  void namesAndCategoriesMatchInAnyUnicodeForm() {
    FeatureSchema accented =
        infer(i -> "größe=" + i + ";ort=" + (i % 3 == 0 ? "bar" : "café")).schema();
    String decomposed = Normalizer.normalize("GRÖSSE=5;ort=café", Normalizer.Form.NFD);

    assertThat(accented.encode(row(decomposed), true, warnings)).containsExactly(5, 1, 0);
  }

  @Test
  void featuresKeepTheOrderOfTheTrainingRows() {
    assertThat(schema.features()).extracting(Feature::name).containsExactly("color", "b", "a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ";a=", ";a=NA", ";a=?", ";a=NaN", ";a=null"})
  void aGapTakesTheMedianWithAWarning(String gap) {
    assertThat(encode("b=2;color=blue" + gap)).containsExactly(49.5, 2, 1, 0);
    assertThat(warnings).containsExactly("\"a\" is missing and was imputed");
  }

  @Test
  void anUnseenCategoryTakesTheSharesWithAWarning() {
    assertThat(encode("a=5;b=2;color=green")).containsExactly(5, 2, 0.75, 0.25);
    assertThat(warnings).singleElement().asString().contains("\"color\" is \"green\"");
  }

  @Test
  void aFarValueIsKeptWithAWarning() {
    assertThat(encode("a=1e6;b=2;color=red")[0]).isEqualTo(1e6);
    assertThat(warnings).singleElement().asString().contains("\"a\"", "far outside");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a=1|MISSING_FEATURES|\"color\", \"b\"",
        "a=abc;b=-Infinity;color=red|BAD_VALUE|\"b\" is \"-Infinity\", \"a\" is \"abc\"",
        "a=3d;b=1;color=red|BAD_VALUE|\"a\" is \"3d\"",
        "a=1;A=1;b=1;color=red|AMBIGUOUS_NAME|\"a\" and \"A\""
      })
  void anUnusableRecordIsRefusedByItsFields(
      String record, BadRecordException.Reason reason, String fields) {
    assertThatThrownBy(() -> encode(record))
        .hasMessageContaining(fields)
        .isInstanceOfSatisfying(
            BadRecordException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }

  @Test
  void oneStrayWordDoesNotMakeNumbersCategories() {
    SchemaInference.Result result = infer(i -> "a=" + (i == 7 ? "oops" : i % 3) + ";b=" + i);

    assertThat(result.schema().features().get(0)).isInstanceOf(NumberFeature.class);
    assertThat(result.warnings()).singleElement().asString().contains("\"a\"", "\"oops\"");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 30, 70})
  void aWordThatRecursAmongNumbersIsAGapInScoringTooButNoOtherIs(int rows) {
    FeatureSchema dashed = infer(i -> "a=" + (i < rows ? "-" : i) + ";b=" + i).schema();

    assertThat(dashed.encode(row("a= - ;b=1"), true, warnings)).startsWith((rows + 99) / 2.0, 1);
    assertThat(warnings).containsExactly("\"a\" is missing and was imputed");
    assertThatThrownBy(() -> dashed.encode(row("a=abc;b=1"), true, warnings))
        .hasMessageContaining("\"a\" is \"abc\"");
  }

  @Test
  void numbersMixedWithManyDifferentWordsAreLeftOut() {
    assertThat(infer(i -> "a=" + i + ";ticket=" + (i < 40 ? "PC " : "") + i).leftOut())
        .containsOnlyKeys("ticket");
  }

  @Test
  void rowsWithTooManyDifferentColumnsBetweenThemAreRefused() {
    assertThatThrownBy(
            () ->
                infer(
                    i ->
                        IntStream.range(0, 101)
                            .mapToObj(j -> i + "." + j + "=1")
                            .collect(joining(";"))))
        .hasMessageContaining("over 10,000 different columns");
  }

  @Test
  void aColumnOfOneOrNothingTellsTheTwoApart() {
    FeatureSchema flagged = infer(i -> "a=" + i + ";promo=" + (i < 30 ? "1" : "")).schema();

    assertThat(flagged.encode(row("a=5;promo=1"), true, warnings)).containsExactly(5, 1, 0);
    assertThat(flagged.encode(row("a=5;promo="), true, warnings)).containsExactly(5, 0.3, 1);
  }

  @Test
  void aFewNumbersBesideACommonWordAreCategories() {
    Feature doors = infer(i -> "doors=" + (i % 4 == 0 ? "5+" : i % 4)).schema().features().get(0);

    assertThat(doors.levels()).containsExactly("1", "2", "3", "5+");
  }

  @Test
  void idsAndEmptyColumnsAreLeftOutWithTheReason() {
    SchemaInference.Result result = infer(i -> "a=" + i + ";id=u" + i + ";note=");

    assertThat(result.schema().features()).extracting(Feature::name).containsExactly("a");
    assertThat(result.leftOut().get("id")).contains("ids");
    assertThat(result.leftOut().get("note")).contains("no values");
  }

  @Test
  void ignoringAnObjectIgnoresItsFieldsAndAMisspeltNameIsReported() {
    SchemaInference.Result result =
        infer(i -> "age=" + i + ";meta.n=" + i + ";v[0]=" + i, "META", "v", "aeg");

    assertThat(result.leftOut()).containsOnlyKeys("meta.n", "v[0]");
    assertThat(result.warnings()).singleElement().asString().contains("\"aeg\"", "\"age\"");
  }

  @Test
  void theTrainingRowsFallIntoTheBinsThatTheirSharesSay() {
    Feature a = schema.features().get(2);
    double[] shares = new double[a.shares().size()];
    for (int i = 0; i < 100; i++) {
      shares[a.bin(row("a=" + i), 0)]++;
    }

    for (int bin = 0; bin < shares.length; bin++) {
      assertThat(shares[bin] / 100).isEqualTo(a.shares().get(bin));
    }
  }

  private double[] encode(String record) {
    return schema.encode(row(record), true, warnings);
  }

  private static SchemaInference.Result infer(IntFunction<String> record, String... ignored) {
    SchemaInference inference =
        new SchemaInference(
            new ColumnRules(
                "y",
                List.of(ignored),
                Map.of(),
                MissingValues.USUAL,
                ColumnRules.Readers.BUILT_IN,
                ZoneOffset.UTC,
                TimeFormat.AUTO,
                null));
    for (int i = 0; i < 100; i++) {
      inference.add(row(record.apply(i) + ";y=1"));
    }
    return inference.finish(List.of(), true);
  }

  private static Row row(String record) {
    Row.Builder row = Row.builder();
    for (String cell : record.split(";")) {
      row.text(cell.substring(0, cell.indexOf('=')), cell.substring(cell.indexOf('=') + 1));
    }
    return row.build();
  }
}
