package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Rows whose label "y" is "Yes" with the log-odds offset + slope × a + b, and else "No". */
public record Churn(double offset, double slope) {
  public static final Churn USUAL = new Churn(-1, 2);

  public static TrainingSettings.Builder settings(String... machines) {
    return TrainingSettings.forLabel("y")
        .threads(1)
        .gridSize(20)
        .machines(machines.length == 0 ? List.of("logistic") : List.of(machines));
  }

  public static Row at(double a, double b) {
    return Row.builder().number("a", a).number("b", b).build();
  }

  public static Row row(double a, double b, String label) {
    return Row.builder().number("a", a).number("b", b).text("y", label).build();
  }

  public double probability(Row row) {
    return 1 / (1 + Math.exp(-(offset + slope * row.number(0) + row.number(1))));
  }

  public List<Row> rows(long seed, int count) {
    Random random = new Random(seed);
    return Stream.generate(
            () -> {
              double a = random.nextGaussian();
              double b = random.nextGaussian();
              return row(a, b, random.nextDouble() < probability(at(a, b)) ? "Yes" : "No");
            })
        .limit(count)
        .toList();
  }

  /** Returns the rows with their labels spelled another way. */
  public static List<Row> spelled(List<Row> rows, String no, String yes) {
    return rows.stream()
        .map(row -> row(row.number(0), row.number(1), row.text(2).equals("Yes") ? yes : no))
        .toList();
  }
}
