package io.cobrastreams.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Churn;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClassesTest {
  private static final List<Row> ROWS = Churn.USUAL.rows(1, 1000);
  private static final List<Row> FEW = ROWS.subList(0, 200);
  private static final List<Row> FRESH = Churn.USUAL.rows(2, 2000);

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "boosting", "ridge", "logistic,extra-trees,boosting,kernel"})
  void probabilitiesAreNearTheTrueOnesAndCandidatesHoldTheClass(String machines) {
    CobraModel model = Tables.fit(ROWS, Churn.settings(machines.split(",")));

    double miss =
        FRESH.stream()
            .mapToDouble(row -> Math.abs(yes(model, row) - Churn.USUAL.probability(row)))
            .average()
            .orElseThrow();
    ClassScore score = score(model, FRESH, Prediction::classification);
    assertThat(miss).isLessThan(machines.equals("boosting") ? 0.07 : 0.04);
    assertThat(score.coverage()).isBetween(0.87, 0.93);
    assertThat(score.logLoss()).isCloseTo(model.report().error(), within(0.05));
  }

  @Test
  void manyClassesAreToldApartByNumbersAndByLevels() {
    Random random = new Random(1);
    List<Row> rows =
        IntStream.range(0, 1700)
            .mapToObj(
                i -> {
                  double a = random.nextGaussian();
                  int town =
                      random.nextInt(70); // too many for one-hot, so each class must encode them

                  String label = a > 0 ? "high" : town % 2 == 0 ? "even" : "odd";
                  return Row.builder()
                      .number("a", a)
                      .text("town", "t" + town)
                      .text("y", label)
                      .build();
                })
            .toList();

    CobraModel model = Tables.fit(rows.subList(0, 1400), Churn.settings("logistic", "boosting"));

    assertThat(model.baseRates().classes()).containsExactly("even", "high", "odd");
    assertThat(score(model, rows.subList(1400, 1700), Prediction::classification).logLoss())
        .isLessThan(0.1);
    Prediction explained = model.explain(rows.get(1500), 3);
    Classification said = explained.classification();
    assertThat(said.probabilities().values().stream().mapToDouble(p -> p).sum())
        .isCloseTo(1, within(1e-12));
    assertThat(explained.closest())
        .hasSize(3)
        .allMatch(each -> said.classes().get((int) each.label()).equals(said.predicted()));
  }

  @Test
  void neighborsMendWhatNoBlendOfTheMachinesCan() {
    Random random = new Random(1);
    // The class is likely where the two carried scores agree in sign.
    List<Row> rows =
        IntStream.range(0, 2000)
            .mapToObj(
                i -> {
                  double a = random.nextGaussian();
                  double b = random.nextGaussian();
                  return Churn.row(
                      a,
                      b,
                      random.nextDouble()
                              < (a > 0 ? 0.5 : 0.1)
                                  + (a > 0 && b > 0 ? 0.45 : 0)
                                  - (a > 0 && b < 0 ? 0.2 : 0)
                          ? "Yes"
                          : "No");
                })
            .toList();
    CobraModel model = Tables.fit(rows.subList(0, 1200), Churn.settings("column:a", "column:b"));

    List<Row> test = rows.subList(1200, 2000);
    assertThat(score(model, test, Prediction::classification).logLoss())
        .isLessThan(0.97 * score(model, test, Prediction::blendedClassification).logLoss());
  }

  @Test
  void theModelIsTheSameWhateverTheOrderAndTheThreadsAndOnceStored() {
    List<Row> shuffled = new ArrayList<>(FEW);
    Collections.shuffle(shuffled, new Random(3));
    CobraModel one = new Trainer(Churn.settings("logistic", "boosting").cuts(2).build()).train(FEW);
    CobraModel other =
        Tables.fit(shuffled, Churn.settings("logistic", "boosting").cuts(2).threads(3));

    assertThat(other.toBytes()).isEqualTo(one.toBytes());
    assertThat(other.predict(FRESH.get(0)))
        .usingRecursiveComparison()
        .isEqualTo(one.predict(FRESH.get(0)));
  }

  @Test
  void aClassKeepsItsCommonestSpelling() {
    List<Row> rows = new ArrayList<>(Churn.spelled(FEW, "FALSE", "Zürich"));
    rows.add(Churn.row(0, 0, " false"));

    CobraModel model = Tables.fit(rows, Churn.settings());

    assertThat(model.baseRates().classes()).containsExactly("FALSE", "Zürich");
    assertThat(model.report().warnings()).anyMatch(each -> each.contains("differ only in case"));
  }

  @Test
  void numbersStayARegressionWithAHintUnlessTheTaskSaysOtherwise() {
    List<Row> rows = new ArrayList<>(Churn.spelled(FEW, "0", "1"));
    CobraModel classes = Tables.fit(rows, Churn.settings().task(Task.CLASSIFICATION));
    rows.add(Churn.row(0, 0, "unknown"));
    CobraModel numbers = Tables.fit(rows, Churn.settings("ridge"));

    assertThat(numbers.predictsClasses()).isFalse();
    assertThat(numbers.report().skippedRows()).isOne();
    assertThat(numbers.report().warnings())
        .anyMatch(each -> each.contains("--task classification"));
    assertThat(classes.predict(Churn.at(3, 3)).classification().predicted()).isEqualTo("1");
    assertThatThrownBy(() -> classes.predict(Churn.at(3, 3)).value())
        .hasMessageContaining("classification()");
  }

  @Test
  void hundredsOfWordsAreRefusedWithTheLimit() {
    List<Row> rows = IntStream.range(0, 600).mapToObj(i -> Churn.row(i, 0, "w" + i % 300)).toList();

    assertThatThrownBy(() -> Tables.fit(rows, Churn.settings()))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining("100 classes are the limit");
  }

  @ParameterizedTest
  @ValueSource(ints = {21, 120})
  void junkAmongYesAndNoIsSetAsideWithAWarning(int junk) {
    List<Row> rows = new ArrayList<>(FEW);
    IntStream.range(0, junk).forEach(i -> rows.add(Churn.row(i, 0, "junk " + i)));

    CobraModel model = Tables.fit(rows, Churn.settings());

    assertThat(model.baseRates().classes()).containsExactly("No", "Yes");
    assertThat(model.report().skippedRows()).isEqualTo(junk);
    assertThat(model.report().warnings()).anyMatch(each -> each.contains(junk + " values with"));
    assertThat(yes(model, FRESH.get(0)))
        .isEqualTo(yes(Tables.fit(FEW, Churn.settings()), FRESH.get(0)));
  }

  @Test
  void junkCodesAheadOfTheRealOnesAreSetAsideToo() {
    List<Row> rows = new ArrayList<>();
    IntStream.range(100, 220).forEach(i -> rows.add(Churn.row(i, 0, Integer.toString(i))));
    rows.addAll(Churn.spelled(FEW, "0", "1"));

    assertThat(Tables.fit(rows, Churn.settings().task(Task.CLASSIFICATION)).baseRates().classes())
        .containsExactly("0", "1");
  }

  @Test
  void aLongTailOfRealClassesIsNotTakenForJunk() {
    List<Row> rows = new ArrayList<>();
    for (int rank = 1; rank <= 200; rank++) {
      rows.addAll(Collections.nCopies(200 / rank, Churn.row(rank, 0, "w" + rank)));
    }

    assertThatThrownBy(() -> Tables.fit(rows, Churn.settings()))
        .hasMessageContaining("100 classes are the limit");
  }

  @Test
  void decimalsInBase64AreNotTakenForClasses() {
    assertThatThrownBy(() -> Tables.fit(Churn.spelled(FEW, "Dg0=", "D1g="), Churn.settings()))
        .hasMessageContaining("decimal.handling.mode");
  }

  @Test
  void oneClassAloneIsPredictedWithAWarning() {
    CobraModel model =
        Tables.fit(Churn.spelled(FEW, "ok", "ok"), Churn.settings().machines(List.of()));

    Classification said = model.predict(Churn.at(0, 0)).classification();
    assertThat(said.probabilities()).containsOnlyKeys("ok").containsValue(1.0);
    assertThat(said.candidates()).containsExactly("ok");
    assertThat(model.report().warnings()).anyMatch(each -> each.contains("in every row"));
  }

  @Test
  void aRareClassIsInEveryFoldAndKeepsItsRate() {
    List<Row> rows = new ArrayList<>(Churn.spelled(Churn.USUAL.rows(1, 5000), "No", "No"));
    IntStream.range(0, 5)
        .forEach(i -> rows.set(i, Churn.row(rows.get(i).number(0), rows.get(i).number(1), "Yes")));

    CobraModel model = Tables.fit(rows, Churn.settings("logistic", "boosting"));

    double[] labels = model.matrix().labels();
    assertThat(
            IntStream.range(0, labels.length).filter(row -> labels[row] == 1).map(row -> row % 5))
        .containsExactlyInAnyOrder(0, 1, 2, 3, 4);
    assertThat(FRESH.stream().mapToDouble(row -> yes(model, row)).average().orElseThrow())
        .isBetween(0.0006, 0.0016);
  }

  @Test
  void historyTellsOfClassesAndTheLiveMatrixFollowsAChange() {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    boolean down = false;
    for (int i = 0; i < 4000; i++) {
      // The state lasts at first, and later is a coin toss.
      down ^= random.nextDouble() < (i < 1500 ? 0.05 : 0.5);
      rows.add(
          Row.builder()
              .text("t", Instant.ofEpochSecond(1_700_000_000L + 60L * i).toString())
              .number("a", random.nextGaussian())
              .text("y", down ? "down" : "up")
              .build());
    }
    CobraModel live = Tables.fit(rows.subList(0, 1000), Churn.settings().time("t")).knowing(rows);

    assertThat(score(live, rows.subList(1000, 1500), Prediction::classification).logLoss())
        .isLessThan(0.3);
    List<Row> late = rows.subList(3500, 4000);
    assertThat(score(live.frozen(), late, Prediction::classification).logLoss()).isGreaterThan(1);
    assertThat(score(live, late, Prediction::classification).logLoss()).isLessThan(0.75);
  }

  private static double yes(CobraModel model, Row row) {
    return model.predict(row).classification().probability("Yes");
  }

  private static ClassScore score(
      CobraModel model, List<Row> rows, Function<Prediction, Classification> said) {
    return ClassScore.of(
        rows.stream()
            .map(
                row ->
                    new JudgedClass(said.apply(model.predict(row)), model.label().spellingIn(row)))
            .toList());
  }
}
