package io.cobrastreams.consensus;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkedExampleTest {
  @Test
  void thePredictionThatTheManualWorksByHandIsTheCodes() throws IOException {
    String section =
        Files.readString(Path.of("docs", "concepts.md")).split("## One prediction by hand")[1];
    List<String[]> table =
        section
            .lines()
            .filter(line -> line.matches("\\| \\d \\|.*"))
            .limit(5)
            .map(line -> line.split("\\|"))
            .toList();
    double[][] columns =
        IntStream.rangeClosed(2, 5)
            .mapToObj(at -> table.stream().mapToDouble(row -> Double.valueOf(row[at])).toArray())
            .toArray(double[][]::new);
    Matrix matrix = new Matrix(new double[][] {columns[0], columns[1], columns[2]}, columns[3]);

    assertThat(section)
        .contains("= **" + predict(matrix, new Rule(1, 2, Rule.Target.LABELS_OR_ZERO, 0)) + "**")
        .contains("= **" + predict(matrix, new Rule(1, 2, Rule.Target.RESIDUALS, 3)) + "**");
  }

  private static double predict(Matrix matrix, Rule rule) {
    double[] query = {10, 12, 11};
    Blend blend = new Blend(new double[] {0.5, 0.5, 0});
    double[] values = rule.target().values(matrix.labels(), blend.ofRows(matrix));
    NeighborIndex index = new NeighborIndex(matrix, values, new double[matrix.rows()]);
    return rule.predict(blend.of(query), index.neighbors(query, rule.epsilon(), rule.quorum()));
  }
}
