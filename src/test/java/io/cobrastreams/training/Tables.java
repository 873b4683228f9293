package io.cobrastreams.training;

import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Generates small tables around y = 3a + 2b, and fits them cheaply. */
final class Tables {
  static final Label Y = new Label("y");

  /** Adds a row's own cells, and returns its label. */
  interface Recipe {
    double label(Row.Builder row, double plain, Random random);
  }

  private Tables() {}

  /** Gives the recipe 3a + 2b plus noise of deviation 0.5. Its draws leave a and b as they are. */
  static List<Row> rows(int count, long seed, Recipe recipe) {
    Random shared = new Random(seed);
    Random own = new Random(seed * 7919 + 104_729);
    return IntStream.range(0, count)
        .mapToObj(
            i -> {
              double a = 10 * shared.nextDouble();
              double b = 10 * shared.nextDouble();
              Row.Builder row = Row.builder().number("a", a).number("b", b);
              return row.number(
                      "y", recipe.label(row, 3 * a + 2 * b + shared.nextGaussian() / 2, own))
                  .build();
            })
        .toList();
  }

  static TrainingSettings.Builder settings(String... machines) {
    return TrainingSettings.forLabel("y")
        .threads(1)
        .gridSize(20)
        .machines(machines.length == 0 ? List.of("ridge") : List.of(machines));
  }

  /** Returns the model as it is once stored. */
  static CobraModel fit(List<Row> rows, TrainingSettings.Builder settings) {
    return CobraModel.fromBytes(new Trainer(settings.build()).train(rows).toBytes());
  }

  static CobraModel fit(List<Row> rows, String... machines) {
    return fit(rows, settings(machines));
  }

  /** Predicts at a = b = 5, where the plain label is 25, with further cells as name and text. */
  static Prediction at5(CobraModel model, String... cells) {
    Row.Builder row = Row.builder().number("a", 5).number("b", 5);
    for (int i = 0; i < cells.length; i += 2) {
      row.text(cells[i], cells[i + 1]);
    }
    return model.predict(row.build());
  }

  static double error(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(row -> Math.pow(model.predict(row).value() - Y.of(row), 2))
        .average()
        .orElseThrow();
  }

  static double coverage(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(
            row -> {
              Prediction prediction = model.predict(row);
              return prediction.lower() <= Y.of(row) && Y.of(row) <= prediction.upper() ? 1 : 0;
            })
        .average()
        .orElseThrow();
  }

  static Row without(Row row, String name) {
    Row.Builder copy = Row.builder();
    IntStream.range(0, row.size())
        .filter(cell -> !row.name(cell).equals(name))
        .forEach(cell -> copy.text(row.name(cell), row.text(cell)));
    return copy.build();
  }
}
