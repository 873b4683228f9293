package io.cobrastreams.bench;

import io.cobrastreams.bench.Results.Target;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Whole commands as a user runs them, with Java's start and its compiler included. */
final class CommandTimes {
  private static final String NUMBER = "regression";
  private static final String CLASS = "classification";
  private static final List<Table> TABLES =
      List.of(
          new Table("ramen", "stars", NUMBER, "top_ten"),
          new Table("employee-salaries", "current_annual_salary", NUMBER),
          new Table("used-cars", "selling_price", NUMBER),
          new Table("telco-churn", "Churn", CLASS),
          new Table("segment", "category", CLASS),
          new Table("adult", "income", CLASS),
          new Table("bank-marketing", "term deposit", CLASS, "duration"));

  private record Table(String name, String label, String task, String... ignored) {}

  private CommandTimes() {}

  static void train(Workbench bench, Results results) throws Exception {
    Path release = bench.baselines().release(bench);
    int count = bench.size(20_000);
    Path rows = bench.csv("train", friedman(count, 1));
    Path ours = bench.file("ours.cobra");
    Path theirs = bench.file("release.cobra");
    List<Series> seconds =
        Series.inTurns(
            bench.rounds(),
            List.of(
                () -> train(bench, "", rows, "y", ours),
                () ->
                    secondsOf(
                        () ->
                            bench.launch(
                                release, "", "train", rows, "--label=y", "--output", theirs))));
    List<Row> test = friedman(5000, 2);
    results.ratio(
        String.format(
            Locale.ROOT,
            "`cobra train`, %,d × 10 (test MSE %.4f)",
            count,
            Fit.error(CobraModel.load(ours), test)),
        String.format(
            Locale.ROOT, "The first release (%.4f)", Fit.error(CobraModel.load(theirs), test)),
        seconds.get(0),
        seconds.get(1),
        "s",
        Target.atMost(0.4));
  }

  /**
   * CatBoost's time is that of its fit alone, without Python's start or the reading of the file.
   */
  static void tables(Workbench bench, Results results) throws Exception {
    Path python = bench.baselines().catboost(bench);
    List<Series> ours = new ArrayList<>();
    List<Series> theirs = new ArrayList<>();
    for (Table table : TABLES.stream().filter(t -> bench.baselines().wants(t.name)).toList()) {
      Path rows = bench.file(table.name + ".csv");
      Object[] script =
          Stream.concat(
                  Stream.of(
                      "-B",
                      "src/bench/python/table.py",
                      bench.baselines().table(table.name),
                      rows,
                      table.label,
                      table.task),
                  Stream.of(table.ignored))
              .toArray();
      // The script goes first, as it also writes the training rows.
      List<Series> seconds =
          Series.inTurns(
              bench.rounds(),
              List.of(
                  () -> Double.parseDouble(bench.execute(python, script)),
                  () -> train(bench, "", rows, table.label, bench.file("table.cobra"))));
      theirs.add(seconds.get(0));
      ours.add(seconds.get(1));
      compare(results, table.name, seconds.get(1), seconds.get(0), 2);
    }
    Checks.require(!ours.isEmpty(), "--table matches no table");
    compare(
        results,
        "geometric mean of " + ours.size(),
        Series.geometricMean(ours),
        Series.geometricMean(theirs),
        1);
  }

  private static void compare(
      Results results, String name, Series ours, Series theirs, double most) {
    results.ratio(
        "`cobra train`, " + name, "CatBoost's fit", ours, theirs, "s", Target.atMost(most));
  }

  /** One round, as it takes minutes. */
  static void million(Workbench bench, Results results) throws Exception {
    int count = bench.size(1_000_000);
    Path all = bench.csv("million", Workbench.syntheticRows(count, 1));
    Path tenth = bench.csv("tenth", Workbench.syntheticRows(count / 10, 1));
    Path model = bench.file("million.cobra");
    Series small = new Series(train(bench, "-Xmx8g", tenth, "y", model));
    Series large = new Series(train(bench, "-Xmx8g", all, "y", model));
    // A fit that is short of memory cuts its sample, so success alone proves nothing.
    int fitted = CobraModel.load(model).report().rows();
    Checks.require(fitted == count, "Only " + fitted + " rows were fitted");
    String work = String.format(Locale.ROOT, "`cobra train`, %,d × 20 in 8 GB", count);
    results.ratio(work, "A tenth of the rows", large, small, "s", Target.atMost(15));
  }

  static void demo(Workbench bench, Results results) throws Exception {
    Series seconds =
        Series.inTurns(bench.rounds(), List.of(() -> secondsOf(() -> bench.cobra("", "demo"))))
            .get(0);
    results.check(
        "`cobra demo` takes at most 15 s", seconds.spread() + " s", seconds.median() <= 15);
  }

  private static double train(
      Workbench bench, String javaOptions, Path rows, String label, Path model) throws Exception {
    return secondsOf(
        () -> bench.cobra(javaOptions, "train", rows, "--label", label, "--output", model));
  }

  private static double secondsOf(Callable<Child> command) throws Exception {
    long start = System.nanoTime();
    try (Child child = command.call()) {
      child.finish();
      return (System.nanoTime() - start) / 1e9;
    }
  }

  /** Friedman's first problem: ten uniform features, of which five matter. */
  private static List<Row> friedman(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Row.Builder row = Row.builder();
    List<Row> rows = new ArrayList<>();
    while (rows.size() < count) {
      double[] x = random.doubles(10).map(value -> Math.rint(1e5 * value) / 1e5).toArray();
      IntStream.range(0, x.length).forEach(i -> row.number("x" + i, x[i]));
      double y =
          10 * Math.sin(Math.PI * x[0] * x[1])
              + 20 * Math.pow(x[2] - 0.5, 2)
              + 10 * x[3]
              + 5 * x[4];
      rows.add(row.number("y", y + random.nextGaussian()).build());
    }
    return rows;
  }
}
