package io.cobrastreams.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.evaluation.paper.Design;
import io.cobrastreams.evaluation.paper.PaperModel;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrossValidationTest {
  private static final TrainingSettings ALL = TrainingSettings.forLabel("y").build();
  private static final TrainingSettings QUICK =
      TrainingSettings.forLabel("y").machines(List.of("ridge", "knn")).build();
  private static final List<Row> ROWS = PaperModel.M12.rows(Design.UNIFORM, 300, 1);

  @Test
  void theDefaultLearnsTheSignalAndItsIntervalsCoverIt() {
    Evaluation evaluation = evaluate(ALL, ROWS, 2);

    assertThat(evaluation.scores().tally(Contender.DEFAULT).explained()).isGreaterThan(0.85);
    assertThat(evaluation.scores().contenders())
        .hasSizeGreaterThan(10)
        .allSatisfy(e -> assertThat(evaluation.scores().tally(e).coverage()).isBetween(0.8, 0.98))
        .allSatisfy(e -> assertThat(evaluation.scores().tally(e).secondsPerFit()).isPositive());
  }

  @Test
  void noEstimatorHasSkillOnShuffledLabels() {
    List<Double> labels = new ArrayList<>(ROWS.stream().map(r -> Trainer.labelOf(r, "y")).toList());
    Collections.shuffle(labels, new Random(1));
    List<Row> shuffled =
        IntStream.range(0, ROWS.size()).mapToObj(i -> relabel(ROWS.get(i), labels.get(i))).toList();

    Evaluation evaluation = evaluate(ALL, shuffled, 2);

    assertThat(evaluation.scores().contenders())
        .allSatisfy(e -> assertThat(evaluation.scores().tally(e).explained()).isLessThan(0.03));
  }

  @Test
  void aFoldsOtherTestRowsChangeNoPredictionAndNoInterval() {
    List<Row> rows = new ArrayList<>(ROWS);
    rows.set(
        0,
        Row.of(Map.of("x1", 0.1, "x2", 0, "x3", "", "x4", 0, "x5", 0, "x6", 0, "x7", 0, "y", 1)));
    Evaluation before = evaluate(QUICK, rows, 3);
    List<Row> others = PaperModel.M12.rows(Design.CORRELATED, rows.size(), 2);
    for (int i = 3; i < rows.size(); i += 3) {
      rows.set(i, relabel(others.get(i), 1000 + i));
    }
    Evaluation after = evaluate(QUICK, rows, 3);

    for (Contender estimator : before.scores().contenders()) {
      assertThat(firstGuess(after, estimator)).isEqualTo(firstGuess(before, estimator));
    }
  }

  @Test
  void eachFoldsErrorIsThatOfAModelTrainedOnTheOtherRows() {
    Evaluation evaluation = evaluate(QUICK, ROWS, 3);
    List<Row> training =
        IntStream.range(0, 300).filter(i -> i % 3 != 1).mapToObj(ROWS::get).toList();

    for (Preset preset : Preset.values()) {
      CobraModel model = new Trainer(QUICK.toBuilder().preset(preset).build()).train(training);
      double sum = 0;
      for (int i = 1; i < 300; i += 3) {
        sum += Math.pow(model.predict(ROWS.get(i)).value() - Trainer.labelOf(ROWS.get(i), "y"), 2);
      }
      Contender estimator = preset == Preset.PAPER ? Contender.PAPER : Contender.DEFAULT;
      assertThat(evaluation.scores().tally(estimator).foldErrors()[1])
          .isCloseTo(sum / 100, within(1e-12));
    }
  }

  @Test
  void shufflingTestsTheSameRowsInOtherFolds() {
    double[] plain = evaluate(QUICK, ROWS, 2).scores().tally(Contender.EWA).each(Guess::label);
    double[] shuffled =
        CrossValidation.run(QUICK, ROWS, 2, true, Progress.SILENT)
            .scores()
            .tally(Contender.EWA)
            .each(Guess::label);

    assertThat(shuffled).containsExactlyInAnyOrder(plain);
    assertThat(Arrays.stream(shuffled).limit(150).sum())
        .isNotCloseTo(Arrays.stream(plain).limit(150).sum(), within(1e-6));
  }

  @Test
  void rowsThatCannotBeTestedAreCountedAndLeftOutForAll() {
    List<Row> rows = new ArrayList<>(ROWS);
    rows.set(4, relabel(rows.get(4), Double.NaN));
    rows.set(9, Row.of(Map.of("y", 1)));

    Evaluation evaluation = evaluate(QUICK, rows, 2);

    assertThat(evaluation.warnings()).anyMatch(w -> w.startsWith("2 rows could not be tested"));
    assertThat(evaluation.scores().contenders())
        .allSatisfy(e -> assertThat(evaluation.scores().tally(e).each(Guess::label)).hasSize(298));
  }

  @Test
  void tooFewRowsAreRefusedWithTheCountThatSuffices() {
    assertThatThrownBy(() -> evaluate(QUICK, ROWS.subList(0, 37), 5))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining("at least 38 rows");
    assertThat(evaluate(QUICK, ROWS.subList(0, 38), 5).text()).contains("38 rows");
  }

  private static Evaluation evaluate(TrainingSettings settings, List<Row> rows, int folds) {
    return CrossValidation.run(settings, rows, folds, false, Progress.SILENT);
  }

  private static Guess firstGuess(Evaluation evaluation, Contender estimator) {
    Tally tally = evaluation.scores().tally(estimator);
    return new Guess(
        tally.each(Guess::label)[0],
        tally.each(Guess::value)[0],
        tally.each(Guess::lower)[0],
        tally.each(Guess::upper)[0]);
  }

  private static Row relabel(Row row, double label) {
    Row.Builder copy = Row.builder();
    for (int cell = 0; cell < row.size(); cell++) {
      copy.number(row.name(cell), row.name(cell).equals("y") ? label : row.number(cell));
    }
    return copy.build();
  }
}
