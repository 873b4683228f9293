package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** Tables with text and many levels: how well they are learned, and at what cost. */
final class TableFits {
  private static final int NUMBERS = 20;
  private static final int WORDS_IN_A_TEXT = 12;
  private static final int VOCABULARY = 20_000;

  /** A table, and the error of CatBoost 1.2.10 with its defaults on every fifth row. */
  private record Reference(String file, String label, List<String> ignored, double error) {}

  private static final List<Reference> TABLES =
      List.of(
          new Reference("ramen", "stars", List.of("top_ten"), 0.94772),
          new Reference("employee-salaries", "current_annual_salary", List.of(), 1.0273e8),
          new Reference("used-cars", "selling_price", List.of(), 4.9276e10));

  private TableFits() {}

  static void accuracy(Workbench bench, Results results) {
    double logs = 0;
    for (Reference table : TABLES) {
      List<Row> rows = RowFile.read(Path.of("../shared/tables", table.file + ".csv.gz")).rows();
      List<Row> training =
          IntStream.range(0, rows.size()).filter(i -> i % 5 > 0).mapToObj(rows::get).toList();
      CobraModel model =
          new Trainer(TrainingSettings.forLabel(table.label).ignore(table.ignored).build())
              .train(training);
      Label label = new Label(table.label);
      List<Row> test =
          IntStream.range(0, rows.size())
              .filter(i -> i % 5 == 0)
              .mapToObj(rows::get)
              .filter(label::isIn)
              .toList();
      double ratio = 0;
      double coverage = 0;
      for (Row row : test) {
        Prediction prediction = model.predict(row);
        double truth = label.of(row);
        ratio += Math.pow(prediction.value() - truth, 2) / table.error / test.size();
        coverage +=
            prediction.lower() <= truth && truth <= prediction.upper() ? 100.0 / test.size() : 0;
      }
      results.check(
          table.file + ": at most 0.95 of CatBoost's error, and 87–93% coverage",
          String.format(Locale.ROOT, "%.3f, %.1f%%", ratio, coverage),
          ratio <= 0.95 && coverage >= 87 && coverage <= 93);
      logs += Math.log(ratio);
    }
    double mean = Math.exp(logs / TABLES.size());
    results.check(
        "Their geometric mean is at most 0.70",
        String.format(Locale.ROOT, "%.3f", mean),
        mean <= 0.7);
  }

  /** Times whole commands in a 2 GB heap, once each. */
  static void cost(Workbench bench, Results results) throws Exception {
    int rows = bench.size(100_000);
    int levels = bench.size(10_000);
    Path full = table(bench.file("terms.csv"), rows, levels);
    Path fewerRows = table(bench.file("terms-rows.csv"), rows / 10, levels);
    Path fewerLevels = table(bench.file("terms-levels.csv"), rows, levels / 10);
    Path model = bench.file("terms.cobra");
    List<Series> seconds =
        Series.inTurns(
            1,
            List.of(
                () -> train(bench, full, model, "--ignore=shop,note"),
                () -> train(bench, fewerRows, model, "--seed=1"),
                () -> train(bench, fewerLevels, model, "--seed=1"),
                () -> train(bench, full, model, "--seed=1")));
    String work =
        String.format(Locale.ROOT, "Fitting %,d rows with %,d levels and a text", rows, levels);
    results.ratio(
        work, "Without those two columns", seconds.get(3), seconds.get(0), "s", Target.atMost(3));
    results.ratio(
        work, "A tenth of the rows", seconds.get(3), seconds.get(1), "s", Target.atMost(15));
    results.ratio(
        work, "A tenth of the levels", seconds.get(3), seconds.get(2), "s", Target.atMost(15));
    int fitted = CobraModel.load(model).report().rows();
    results.check(
        work + " in a 2 GB heap",
        String.format(Locale.ROOT, "%,d rows fitted", fitted),
        fitted == rows);
  }

  private static double train(Workbench bench, Path rows, Path model, String option)
      throws Exception {
    long start = System.nanoTime();
    try (Child fit = bench.cobra("-Xmx2g", "train", rows, "--label=y", option, "--output", model)) {
      fit.finish();
    }
    return (System.nanoTime() - start) / 1e9;
  }

  /** Writes rows whose label depends on some numbers, the level and words of Zipf's law. */
  static Path table(Path file, int rows, int levels) throws IOException {
    Random random = new Random(1);
    double[] effects = random.doubles(levels + VOCABULARY, -1, 1).toArray();
    try (BufferedWriter out = Files.newBufferedWriter(file)) {
      for (int column = 0; column < NUMBERS; column++) {
        out.write("x" + column + ",");
      }
      out.write("shop,note,y\n");
      for (int row = 0; row < rows; row++) {
        double[] x =
            random.doubles(NUMBERS).map(value -> Math.rint(2e4 * value) / 1e4 - 1).toArray();
        int shop = random.nextInt(levels);
        double y =
            2 * x[0] * x[1] + Math.sin(3 * x[2]) + x[3] + effects[shop] + random.nextGaussian() / 2;
        for (double value : x) {
          out.write((float) value + ",");
        }
        out.write("s" + shop + ",");
        for (int i = 0; i < WORDS_IN_A_TEXT; i++) {
          int word = (int) Math.pow(VOCABULARY, random.nextDouble());
          y += effects[levels + word] / 4;
          out.write(Long.toString(word * 2_654_435_761L % 2_000_000_011L, 36) + " ");
        }
        out.write("," + y + "\n");
      }
    }
    return file;
  }
}
