package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.evaluation.Backtest;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Other libraries' models: how fast they are scored, and what they bring as machines. */
final class Imports {

  private static final List<List<String>> TABLES =
      List.of(
          List.of("data/concrete.csv", "Concrete compressive strength"),
          List.of("data/winequality-white.csv", "quality"),
          List.of("data/abalone.csv", "Rings"),
          List.of("streams/king-county.csv.gz", "price"),
          List.of("streams/bike-seoul.csv.gz", "Rented Bike Count"));

  private static final int FOLDS = 5;

  private Imports() {}

  static void speed(Workbench bench, Results results) throws Exception {
    python(bench, "speed", bench.file(""));
    for (String name :
        List.of("numbers.txt", "categories.txt", "numbers.json", "categories.json")) {
      String kind = name.substring(0, name.indexOf('.'));
      List<Row> rows = RowFile.read(bench.file(kind + ".csv")).rows();
      CobraModel model = CobraModel.load(bench.file(name));
      int count = bench.size(50_000);
      micros(model, rows, count);
      List<Series> times =
          Series.inTurns(
              bench.rounds(),
              List.of(
                  () -> micros(model, rows, count),
                  () -> Double.valueOf(python(bench, "time", bench.file(""), name))));
      results.ratio(
          "500 imported trees on " + kind + ", from a row to its prediction",
          (name.endsWith(".txt") ? "LightGBM" : "XGBoost") + " in batches of 1,000",
          times.get(0),
          times.get(1),
          "µs",
          Target.timesFaster(1));
    }
  }

  private static double micros(CobraModel model, List<Row> rows, int count) {
    double sum = 0;
    long start = System.nanoTime();
    for (int i = 0; i < count; i++) {
      sum += model.predict(rows.get(i % rows.size())).value();
    }
    return Double.isNaN(sum) ? sum : (System.nanoTime() - start) / 1e3 / count;
  }

  /** LightGBM is fitted once, on a stream's oldest rows, and nothing says which those were. */
  static void stale(Workbench bench, Results results) throws Exception {
    List<PublicSet> streams = PublicSet.in("streams");
    for (PublicSet stream :
        streams.subList(bench.size("first-set", 1) - 1, bench.size("last-set", streams.size()))) {
      String file = "../shared/" + stream.file();
      int percent = Integer.getInteger("bench.percent", 50);
      double stale =
          Double.parseDouble(
              python(bench, "stale", bench.file(""), file, stream.settings().label(), percent));
      List<Row> rows = RowFile.read(bench.file("rows.csv")).rows();
      TrainingSettings.Builder settings = stream.settings().toBuilder();
      double without = backtest(settings, rows);
      double with =
          backtest(settings.machines(List.of("default", "file:" + bench.file("stale.txt"))), rows);
      results.check(
          stream.name() + ": at most 1.02 of a stale LightGBM's error, and of ours without it",
          String.format(Locale.ROOT, "%.3f, %.3f", with / stale, with / without),
          with <= 1.02 * Math.min(stale, without));
    }
  }

  private static double backtest(TrainingSettings.Builder settings, List<Row> rows) {
    return Backtest.run(settings.build(), rows, 4, Progress.SILENT)
        .scores()
        .ours()
        .meanSquaredError();
  }

  /** Four models have learned half of a table, and COBRA is cross-validated on the other half. */
  static void several(Workbench bench, Results results) throws Exception {
    List<String> machines =
        Stream.of("lightgbm.txt", "xgboost.json", "forest.onnx", "ridge.onnx")
            .map(name -> "file:" + bench.file(name))
            .toList();
    for (List<String> table : TABLES) {
      python(bench, "several", bench.file(""), "../shared/" + table.get(0), table.get(1));
      List<Row> rows = RowFile.read(bench.file("rows.csv")).rows();
      Trainer trainer =
          new Trainer(TrainingSettings.forLabel(table.get(1)).machines(machines).build());
      double[] losses = new double[3 + machines.size()];
      for (int fold = 0; fold < FOLDS; fold++) {
        int tested = fold;
        CobraModel model =
            trainer.train(
                IntStream.range(0, rows.size())
                    .filter(i -> i % FOLDS != tested)
                    .mapToObj(rows::get)
                    .toList());
        if (!model.machines().equals(machines)) {
          throw new IllegalStateException("Not fitted: " + model.report().failedMachines());
        }
        for (int i = fold; i < rows.size(); i += FOLDS) {
          addLosses(model.predict(rows.get(i)), model.label().of(rows.get(i)), losses);
        }
      }
      double best = Arrays.stream(losses, 3, losses.length).min().orElseThrow();
      results.check(
          table.get(0)
              + ": our error over the best imported model's, their blend's and their mean's",
          String.format(
              Locale.ROOT,
              "%.3f, %.3f, %.3f",
              losses[0] / best,
              losses[0] / losses[1],
              losses[0] / losses[2]),
          losses[0] <= 1.02 * best);
    }
  }

  private static void addLosses(Prediction said, double label, double[] losses) {
    double[] outputs =
        IntStream.range(0, said.machines().size()).mapToDouble(said::output).toArray();
    double[] guesses =
        DoubleStream.concat(
                DoubleStream.of(
                    said.value(), said.blend(), Arrays.stream(outputs).average().orElseThrow()),
                Arrays.stream(outputs))
            .toArray();
    Arrays.setAll(losses, at -> losses[at] + Math.pow(guesses[at] - label, 2));
  }

  private static String python(Workbench bench, Object... arguments) throws Exception {
    try (Child child = bench.python("imports.py", arguments)) {
      return child.finish();
    }
  }
}
