package io.cobrastreams.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.testing.Prerequisites;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Compares with results from the neighbor routine of the authors' R package, COBRA 0.99.4. */
class OracleTest {
  private static final int MACHINES = 5;

  private List<double[]> retained;
  private List<double[]> queries;

  @BeforeEach
  void readTheMatrix() throws IOException {
    retained = table("retained.csv");
    queries = table("queries.csv");
  }

  @Test
  void everyPredictionAndNeighborCountEqualsTheAuthors() throws IOException {
    Map<List<Double>, CobraModel> models = new HashMap<>();
    List<double[]> expected = table("predictions.csv");
    assertThat(expected).hasSize(900);
    for (double[] line : expected) {
      CobraModel model =
          models.computeIfAbsent(List.of(line[0], line[1]), key -> model(line[0], (int) line[1]));

      Prediction prediction = model.predict(row(queries.get((int) line[2] - 1)));

      assertThat(prediction.value()).as(Arrays.toString(line)).isCloseTo(line[3], within(1e-12));
      assertThat(prediction.neighbors()).as(Arrays.toString(line)).isEqualTo((int) line[4]);
    }
  }

  @Test
  void onePassGivesTheAuthorsRiskInEveryCell() throws IOException {
    List<double[]> expected = table("risks.csv");
    assertThat(expected).hasSize(1000);
    double[] epsilons = expected.stream().mapToDouble(line -> line[0]).distinct().toArray();
    double[][] outputs = new double[MACHINES][];
    Arrays.setAll(outputs, this::column);
    GridScan scan =
        new GridScan(
            new Matrix(outputs, column(MACHINES)),
            new EpsilonGrid(epsilons),
            column(MACHINES),
            column(MACHINES));
    RiskGrid risks =
        new RiskGrid(
            List.of(new RiskGrid.Variant(Rule.Target.LABELS_OR_ZERO, 0)),
            MACHINES,
            epsilons.length);

    for (double[] query : queries) {
      scan.scan(Arrays.copyOf(query, MACHINES), 0, 0);
      risks.add(scan, query[MACHINES], 0);
    }

    for (double[] line : expected) {
      assertThat(risks.risk(0, (int) line[1], Arrays.binarySearch(epsilons, line[0])))
          .as(Arrays.toString(line))
          .isCloseTo(line[2], within(1e-10));
    }
  }

  private CobraModel model(double epsilon, int quorum) {
    TrainingSettings settings =
        TrainingSettings.forLabel("y")
            .preset(TrainingSettings.Preset.PAPER)
            .machines(IntStream.rangeClosed(1, MACHINES).mapToObj(m -> "column:m" + m).toList())
            .epsilon(epsilon)
            .quorum(quorum)
            .build();
    return new Trainer(settings).train(retained.stream().map(OracleTest::row).toList());
  }

  private double[] column(int column) {
    return retained.stream().mapToDouble(line -> line[column]).toArray();
  }

  private static Row row(double[] line) {
    Row.Builder row = Row.builder();
    IntStream.range(0, MACHINES).forEach(m -> row.number("m" + (m + 1), line[m]));
    return row.number("y", line[MACHINES]).build();
  }

  private static List<double[]> table(String name) throws IOException {
    return Files.readAllLines(Prerequisites.shared("oracle/" + name)).stream()
        .skip(1)
        .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
        .toList();
  }
}
