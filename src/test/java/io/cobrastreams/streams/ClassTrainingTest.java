package io.cobrastreams.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.Churn;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClassTrainingTest {
  @Test
  void aClassThatComesAfterTheFitIsInTheNextModel() {
    try (TrainingRig rig = rig(1000)) {
      fit(rig, Churn.spelled(Churn.USUAL.rows(1, 100), "No", "No"));
      assertThat(serving(rig).baseRates().classes()).containsExactly("No");

      fit(rig, Churn.USUAL.rows(2, 200));

      assertThat(serving(rig).baseRates().classes()).containsExactly("No", "Yes");
      assertThat(rig.deadLetters.isEmpty()).isTrue();
    }
  }

  @Test
  void fitsGoOnAfterJunkLabels() {
    try (TrainingRig rig = rig(1000)) {
      fit(rig, Churn.USUAL.rows(1, 400));
      fit(rig, IntStream.range(0, 120).mapToObj(i -> Churn.row(0, 0, "junk " + i)).toList());
      fit(rig, Churn.USUAL.rows(2, 1000));

      assertThat(serving(rig).version()).isEqualTo("3");
      assertThat(serving(rig).baseRates().classes()).containsExactly("No", "Yes");
    }
  }

  @Test
  void aWordAmongNumbersIsADeadLetter() {
    try (TrainingRig rig =
        new TrainingRig(StreamSettings.builder(), Churn.settings("ridge").build())) {
      rig.send(Churn.spelled(Churn.USUAL.rows(1, 50), "0", "1"));
      fit(rig, List.of(Churn.row(0, 0, "oops")));
      fit(rig, Churn.USUAL.rows(2, 100));

      assertThat(rig.deadLetters.getQueueSize()).isEqualTo(101);
      assertThat(serving(rig).predictsClasses()).isFalse();
    }
  }

  @Test
  void aWordAheadOfAllNumbersIsSkippedByTheFitWithAWarning() {
    try (TrainingRig rig =
        new TrainingRig(StreamSettings.builder(), Churn.settings("ridge").build())) {
      rig.send(List.of(Churn.row(0, 0, "oops")));
      fit(rig, Churn.spelled(Churn.USUAL.rows(1, 50), "0", "1"));

      assertThat(serving(rig).predictsClasses()).isFalse();
      assertThat(serving(rig).report().warnings()).anyMatch(warning -> warning.contains("oops"));
    }
  }

  @Test
  void theGateHoldsBackShuffledClassesAndPassesAChangedWorld() {
    try (TrainingRig rig = rig(400)) {
      fit(rig, Churn.USUAL.rows(1, 400));
      List<Row> features = Churn.USUAL.rows(2, 400);
      List<Row> labels = Churn.USUAL.rows(3, 400);
      fit(
          rig,
          IntStream.range(0, 400)
              .mapToObj(
                  i ->
                      Churn.row(
                          features.get(i).number(0),
                          features.get(i).number(1),
                          labels.get(i).text(2)))
              .toList());

      assertThat(rig.published.get(1).record().getVerdict())
          .contains("do not follow the features: log loss");
      assertThat(serving(rig).version()).isEqualTo("1");

      fit(rig, new Churn(-1, -2).rows(4, 400));

      assertThat(serving(rig).predict(Churn.at(-2, 0)).classification().predicted())
          .isEqualTo("Yes");
    }
  }

  @Test
  void aRareClassOutlivesTheSampleAndKeepsItsRealRate() {
    List<Row> rows = new ArrayList<>(Churn.spelled(Churn.USUAL.rows(1, 20_000), "No", "No"));
    // The last of them has left the newest 400 rows by the end.
    IntStream.range(0, 20)
        .forEach(
            i ->
                rows.set(1000 * i, Churn.row(rows.get(i).number(0), rows.get(i).number(1), "Yes")));
    try (TrainingRig rig = rig(400)) {
      fit(rig, rows);

      CobraModel model = serving(rig);
      assertThat(model.report().rows()).isEqualTo(400);
      assertThat(model.baseRates().probability("Yes")).isBetween(0.0009, 0.0011);
      assertThat(
              rows.stream()
                  .limit(500)
                  .mapToDouble(row -> model.predict(row).classification().probability("Yes"))
                  .average()
                  .orElseThrow())
          .isBetween(0.0007, 0.0014);
    }
  }

  private static TrainingRig rig(int sampleSize) {
    return new TrainingRig(
        StreamSettings.builder().sampleSize(sampleSize), Churn.settings().build());
  }

  private static void fit(TrainingRig rig, List<Row> rows) {
    rig.send(rows);
    rig.settle();
  }

  private static CobraModel serving(TrainingRig rig) {
    return rig.incumbent().orElseThrow().model();
  }
}
