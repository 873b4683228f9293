package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Churn;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabelSpellingsTest {
  private static final List<Row> ROWS = Churn.USUAL.rows(1, 100);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"１２|12", "－１２．５|-12.5", "￥１，２００|1200", "３０％|30", "1,200.50|1200.5"})
  void aNumberIsReadAsPeopleTypeIt(String label, double number) {
    assertThat(Trainer.labelOf(Churn.row(0, 0, label), "y")).isEqualTo(number);
  }

  @Test
  void labelsOnBothSidesOfAThousandAreAllLearned() {
    CobraModel model = fit(i -> String.format(Locale.US, "%,.2f", 25.0 * i));

    assertThat(model.report().skippedRows()).isZero();
    assertThat(model.predict(Churn.at(70, 0)).value()).isCloseTo(1750, within(1.0));
  }

  @Test
  void fullWidthDigitsNameTheClassThatPlainOnesDo() {
    List<Row> rows = new ArrayList<>(Churn.spelled(ROWS, "2", "１０"));
    rows.add(Churn.row(0, 0, "２"));

    CobraModel model = Tables.fit(rows, Churn.settings().task(Task.CLASSIFICATION));

    assertThat(model.baseRates().classes()).containsExactly("2", "１０");
  }

  @Test
  void fullWidthLettersNameTheClassThatPlainOnesDo() {
    List<Row> rows = new ArrayList<>(ROWS);
    rows.add(Churn.row(0, 0, "ｙｅｓ"));

    assertThat(Tables.fit(rows, Churn.settings()).baseRates().classes())
        .containsExactly("No", "Yes");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%d kg", "%d,500"})
  void amountsThatAreTakenForClassesGetAWarning(String form) {
    assertThat(fit(i -> form.formatted(1 + i / 10)).report().warnings())
        .anyMatch(each -> each.contains("looks like amounts"));
  }

  @Test
  void codesThatAreOneNumberAreNotMergedInSilence() {
    assertThat(warningsFor("1.1", "1.10")).anyMatch(each -> each.contains("\"1.1\", \"1.10\""));
    assertThat(warningsFor("7", "007")).anyMatch(each -> each.contains("\"007\", \"7\""));
    assertThat(warningsFor("1", "1.0")).isEmpty();
  }

  private static List<String> warningsFor(String one, String other) {
    List<Row> rows = new ArrayList<>(Churn.spelled(ROWS, "2", one));
    rows.add(Churn.row(0, 0, other));
    return Tables.fit(rows, Churn.settings().task(Task.CLASSIFICATION)).report().warnings();
  }

  private static CobraModel fit(IntFunction<String> label) {
    return Tables.fit(
        IntStream.range(0, 80).mapToObj(i -> Churn.row(i, 0, label.apply(i))).toList(),
        Churn.settings("ridge"));
  }
}
