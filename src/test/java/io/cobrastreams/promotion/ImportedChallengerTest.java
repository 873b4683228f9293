package io.cobrastreams.promotion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.testing.OwnModels;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;

class ImportedChallengerTest {
  private static final List<Row> ROWS = OwnModels.houses(300, 1, Double::toString);
  private static final CobraModel CHAMPION =
      new Trainer(TrainingSettings.forLabel("y").machines(List.of("ridge")).build())
          .train(ROWS.subList(0, 100));

  @Test
  void aFileThatIsServedAsItIsGetsComparedOnTheChampionsLabel() {
    CobraModel file = load("lightgbm-number.txt");
    List<Row> later = ROWS.subList(100, 300);
    List<FittedRow> arrived = arrived(later);

    Comparison found =
        new Scorecard()
            .count(
                new Served(2, file, 0),
                new Served(1, CHAMPION, 0),
                new NewLabels("y", arrived, Past.NONE))
            .orElseThrow();

    assertThat(Challenger.obstacle(file, CHAMPION)).isEmpty();
    assertThat(found.labels()).isEqualTo(200);
    assertThat(found.loss().ratio())
        .isCloseTo(error(file, later) / error(CHAMPION, later), within(1e-9));
  }

  @Test
  void aFileOfClassesIsNoChallengerOfAModelOfNumbers() {
    assertThat(Challenger.obstacle(load("lightgbm-two.txt"), CHAMPION)).isPresent();
  }

  @Test
  void twoFilesAreComparedOnThePipelinesLabel() {
    CobraModel one = load("lightgbm-number.txt");
    CobraModel other = load("xgboost-number.json");

    Comparison found =
        new Scorecard()
            .count(
                new Served(2, one, 0),
                new Served(1, other, 0),
                new NewLabels("y", arrived(ROWS), Past.NONE))
            .orElseThrow();

    assertThat(Challenger.obstacle(one, other)).isEmpty();
    assertThat(Challenger.obstacle(CHAMPION, other)).isEmpty();
    assertThat(found.loss().ratio()).isCloseTo(error(one, ROWS) / error(other, ROWS), within(1e-9));
  }

  @Test
  void aFitThatIsClearlyWorseThanTheFileBeforeItIsRolledBack() {
    CobraModel poor =
        new Trainer(
                TrainingSettings.forLabel("y")
                    .machines(List.of("ridge"))
                    .ignore(List.of("area", "town"))
                    .build())
            .train(ROWS.subList(0, 30));
    NewLabels labels = new NewLabels("y", arrived(ROWS.subList(30, 300)), Past.NONE);

    assertThat(
            Gate.rollback(
                new Served(2, poor, 0),
                new Served(1, load("lightgbm-number.txt"), 0),
                labels,
                0.25))
        .isPresent();
  }

  private static List<FittedRow> arrived(List<Row> rows) {
    return rows.stream()
        .map(row -> new FittedRow(row, ByteBuffer.wrap(SampleRows.write(row)), 5, 5))
        .toList();
  }

  private static CobraModel load(String name) {
    return CobraModel.load(OwnModels.SMALL.resolve(name));
  }

  private static double error(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - CHAMPION.label().of(row), 2))
        .sum();
  }
}
