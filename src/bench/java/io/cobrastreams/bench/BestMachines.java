package io.cobrastreams.bench;

import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.consensus.Standing;
import io.cobrastreams.evaluation.Backtest;
import io.cobrastreams.evaluation.BacktestResult;
import io.cobrastreams.evaluation.ClassEvaluation;
import io.cobrastreams.evaluation.ClassValidation;
import io.cobrastreams.evaluation.Comparison;
import io.cobrastreams.evaluation.CrossValidation;
import io.cobrastreams.evaluation.Evaluation;
import io.cobrastreams.evaluation.classes.ClassScore;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine;

/**
 * The paper's promise: COBRA against the best of its machines in hindsight, on every public set.
 */
final class BestMachines {
  private static final String PANEL = "--label=y --time=time --entity=series --folds=1";

  /** A file under ../shared, and its options. */
  private static final List<String> SETS =
      List.of(
          "data/slump.csv --label=Compressive Strength (28-day)(Mpa) --ignore=No,SLUMP(cm),FLOW(cm)",
          "data/concrete.csv --label=Concrete compressive strength",
          "data/winequality-red.csv --label=quality",
          "data/winequality-white.csv --label=quality",
          "data/abalone.csv --label=Rings",
          "data/auto-mpg.csv --label=mpg --ignore=name",
          "tables/ramen.csv.gz --label=stars --ignore=top_ten --folds=2",
          "tables/employee-salaries.csv.gz --label=current_annual_salary --folds=2",
          "tables/used-cars.csv.gz --label=selling_price --folds=2",
          "tables/telco-churn.csv.gz --label=Churn --folds=2",
          "tables/segment.csv.gz --label=category --folds=2",
          "tables/adult.csv.gz --label=income --folds=2",
          "tables/bank-marketing.csv.gz --label=term deposit --ignore=duration --folds=2",
          "streams/bike-seoul.csv.gz --label=Rented Bike Count --time=time --label-delay=1h",
          "streams/metro-traffic.csv.gz --label=traffic_volume --time=time --label-delay=1d",
          "streams/beijing-air.csv.gz --label=PM2.5 --time=time --entity=station --label-delay=3h",
          "streams/vic-elec.csv.gz --label=Demand --time=time --label-delay=1d",
          "streams/nyc-flights.csv.gz --label=arr_delay --time=time --entity=origin --label-delay=6h",
          "streams/toulouse-bikes.csv.gz --label=bikes --time=time --entity=station --label-delay=30m",
          "streams/king-county.csv.gz --label=price --time=time --entity=zipcode --label-delay=7d",
          "streams/avocado.csv.gz --label=AveragePrice --time=time --entity=region --label-delay=7d",
          event("card-fraud", "fraud --task=classification", "card --by=terminal", "7d"),
          event("occupancy", "occupied --task=classification", "room", "1d"),
          event(
              "assistments", "correct --task=classification", "student --by=item --by=skill", "1s"),
          event("taxi-out", "taxi_out", "origin --by=carrier --by=dest --by=tail", "3h"),
          event("retail-returns", "returned --task=classification", "customer --by=product", "14d"),
          "panels/m4-hourly.csv.gz " + PANEL,
          "panels/epf-np.csv.gz " + PANEL,
          "panels/nn5.csv.gz " + PANEL,
          "panels/pasta.csv.gz " + PANEL,
          "panels/m4-weekly.csv.gz " + PANEL,
          "panels/hospital.csv.gz " + PANEL,
          "panels/car-parts.csv.gz " + PANEL);

  private BestMachines() {}

  private static String event(String file, String label, String entity, String delay) {
    return "events/%s.csv.gz --label=%s --time=time --entity=%s --label-delay=%s --folds=2"
        .formatted(file, label, entity, delay);
  }

  static void run(Workbench bench, Results results) {
    for (String set :
        SETS.subList(bench.size("first-set", 1) - 1, bench.size("last-set", SETS.size()))) {
      String[] words = set.split(" (?=--)");
      Comparison found = evaluate(words);
      List<Standing> standings =
          found instanceof ClassEvaluation classes
              ? classes.standings()
              : found instanceof BacktestResult backtest
                  ? backtest.scores().standings()
                  : ((Evaluation) found).scores().standings();
      String measured =
          standings.stream()
                  .map(
                      each ->
                          String.format(
                              Locale.ROOT,
                              "%.3f ± %.3f",
                              each.loss().ratio(),
                              each.loss().standardError()))
                  .collect(Collectors.joining(", "))
              + "; "
              + ours(found);
      System.err.println(words[0] + ": " + measured);
      results.check(
          words[0] + ": within 2%, or two standard errors, of the best machine",
          measured,
          Standing.warning(standings).isEmpty());
    }
  }

  private static String ours(Comparison found) {
    if (found instanceof ClassEvaluation classes) {
      ClassScore score = ClassScore.of(classes.rows());
      return String.format(
          Locale.ROOT, "log loss %.5g, coverage %.3f", score.logLoss(), score.coverage());
    }
    if (found instanceof BacktestResult backtest) {
      return String.format(
              Locale.ROOT,
              "MSE %.5g, coverage by size",
              backtest.scores().ours().meanSquaredError())
          + Arrays.stream(backtest.coverageBySize())
              .mapToObj(share -> String.format(Locale.ROOT, " %.3f", share))
              .collect(Collectors.joining());
    }
    return String.format(
        Locale.ROOT, "MSE %.5g", ((Evaluation) found).scores().ours().meanSquaredError());
  }

  private static Comparison evaluate(String[] words) {
    TrainingOptions options = new TrainingOptions();
    new CommandLine(options)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .parseArgs(
            Arrays.stream(words)
                .skip(1)
                .filter(word -> !word.startsWith("--folds"))
                .toArray(String[]::new));
    TrainingSettings settings = options.settings();
    boolean timed = settings.timeline().isPresent();
    String last = words[words.length - 1];
    int folds =
        last.startsWith("--folds=")
            ? Integer.parseInt(last.substring("--folds=".length()))
            : timed ? 4 : 5;
    List<Row> rows = RowFile.read(Path.of("../shared", words[0])).rows();
    if (new LabelSurvey(settings, rows).label().classes() != null) {
      return ClassValidation.run(settings, rows, folds, false, Progress.SILENT);
    }
    return timed
        ? Backtest.run(settings, rows, folds, Progress.SILENT)
        : CrossValidation.run(settings, rows, folds, false, Progress.SILENT);
  }
}
