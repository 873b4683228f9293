package io.cobrastreams.bench;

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
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * The paper's promise: COBRA against the best of its machines in hindsight, on every public set.
 */
final class BestMachines {
  private BestMachines() {}

  static void run(Workbench bench, Results results) {
    List<PublicSet> sets = PublicSet.all();
    for (PublicSet set :
        sets.subList(bench.size("first-set", 1) - 1, bench.size("last-set", sets.size()))) {
      Comparison found = evaluate(set);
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
      System.err.println(set.file() + ": " + measured);
      results.check(
          set.file() + ": within 2%, or two standard errors, of the best machine",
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

  private static Comparison evaluate(PublicSet set) {
    TrainingSettings settings = set.settings();
    int folds = set.folds();
    List<Row> rows = set.rows();
    if (new LabelSurvey(settings, rows).label().classes() != null) {
      return ClassValidation.run(settings, rows, folds, false, Progress.SILENT);
    }
    return settings.timeline().isPresent()
        ? Backtest.run(settings, rows, folds, Progress.SILENT)
        : CrossValidation.run(settings, rows, folds, false, Progress.SILENT);
  }
}
