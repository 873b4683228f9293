package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** What an explanation costs, in predictions. */
final class ExplanationCost {
  private static final int COLUMNS = 20;
  private static final int CLOSEST = 5;

  private ExplanationCost() {}

  static void run(Workbench bench, Results results) throws Exception {
    for (boolean classes : new boolean[] {false, true}) {
      Random random = new Random(1);
      List<Row> rows =
          Stream.generate(() -> row(random, classes)).limit(bench.isSmoke() ? 300 : 5000).toList();
      List<Row> records =
          Stream.generate(() -> row(random, classes)).limit(bench.size(50_000)).toList();
      List<Row> few = records.subList(0, Math.max(1, records.size() / 50));
      CobraModel model = new Trainer(TrainingSettings.forLabel("y").build()).train(rows);
      List<Callable<Double>> lanes =
          List.of(() -> micros(model, few, CLOSEST), () -> micros(model, records, 0));
      Series.inTurns(1, lanes); // to warm up
      List<Series> times = Series.inTurns(bench.rounds(), lanes);
      results.ratio(
          "An explanation of " + (classes ? "a class" : "a number") + ", 20 columns and 5 rows",
          "A prediction",
          times.get(0),
          times.get(1),
          "µs",
          Target.atMost(100));
    }
  }

  /** Friedman's first function, with fifteen columns of noise. */
  private static Row row(Random random, boolean classes) {
    double[] x = random.doubles(COLUMNS).toArray();
    Row.Builder row = Row.builder();
    for (int column = 0; column < COLUMNS; column++) {
      row.number("x" + column, x[column]);
    }
    double y =
        10 * Math.sin(Math.PI * x[0] * x[1])
            + 20 * (x[2] - 0.5) * (x[2] - 0.5)
            + 10 * x[3]
            + 5 * x[4]
            + random.nextGaussian();
    return (classes ? row.text("y", y > 14 ? "high" : "low") : row.number("y", y)).build();
  }

  private static double micros(CobraModel model, List<Row> rows, int closest) {
    long start = System.nanoTime();
    long explained =
        rows.stream().filter(row -> model.explain(row, closest).explanation().isPresent()).count();
    Checks.require(explained == (closest == 0 ? 0 : rows.size()), "An explanation is missing");
    return (System.nanoTime() - start) / 1e3 / rows.size();
  }
}
