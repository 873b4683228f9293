package io.cobrastreams.cli;

import io.cobrastreams.cli.console.FitAccount;
import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.KeyOption;
import io.cobrastreams.cli.option.PredictionsOption;
import io.cobrastreams.cli.option.QuantilesOption;
import io.cobrastreams.cli.option.ReportOption;
import io.cobrastreams.cli.option.ThresholdOption;
import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.evaluation.Backtest;
import io.cobrastreams.evaluation.BacktestResult;
import io.cobrastreams.evaluation.ClassEvaluation;
import io.cobrastreams.evaluation.ClassValidation;
import io.cobrastreams.evaluation.Comparison;
import io.cobrastreams.evaluation.CrossValidation;
import io.cobrastreams.evaluation.Evaluation;
import io.cobrastreams.evaluation.HorizonBacktest;
import io.cobrastreams.evaluation.HorizonResult;
import io.cobrastreams.evaluation.Testing;
import io.cobrastreams.evaluation.report.BacktestReport;
import io.cobrastreams.evaluation.report.ClassReport;
import io.cobrastreams.evaluation.report.EvaluationReport;
import io.cobrastreams.evaluation.report.HorizonReport;
import io.cobrastreams.feature.Label;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.model.Threshold;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.TrainingSettings;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "evaluate",
    description = {
      "Compare COBRA with its machines and rivals.",
      "",
      "Cross-validates our default, the paper's COBRA, Super Learner, EWA and every machine on the"
          + " same folds, and prints the error, the intervals' coverage and width, and the time of"
          + " each. Both presets are always fitted; the other training options apply to both.",
      "",
      "For classes it prints log loss, accuracy, AUC and average precision beside the base rate,"
          + " and the precision and the number of alerts at each threshold.",
      "",
      "With --time it is a backtest. The later half of the rows is scored in order of time, each"
          + " row from the labels that were known by then, and compared with naive forecasts.",
      "",
      "With --horizon it forecasts the newest windows of that many steps, and prints MASE, quantile loss, bias and coverage, by step and by entity."
    },
    footer = {
      "",
      "Examples:",
      "  cobra evaluate wine.csv --label quality --report wine.html",
      "  cobra evaluate sales.csv --label sold --time day --entity shop --label-delay 2d"
    })
final class EvaluateCommand implements Runnable {
  private enum SummaryFormat {
    TABLE,
    JSON
  }

  @Parameters(paramLabel = "FILE", description = "The labelled rows, or - for standard input.")
  private Path file;

  @Option(
      names = "--folds",
      paramLabel = "N",
      description =
          "Fold f tests the rows whose index from 0 is f modulo N. Default: 5. With --time, the number of blocks that the later half is tested in, or with --horizon, of windows. Default: 4.")
  private @Nullable Integer folds;

  @Option(names = "--shuffle", description = "Shuffle the rows first, by --seed.")
  private boolean shuffle;

  @Option(names = "--output-format", paramLabel = "table|json", description = "Default: table.")
  private SummaryFormat format = SummaryFormat.TABLE;

  @Mixin private QuantilesOption quantiles;
  @Mixin private ThresholdOption threshold;
  @Mixin private PredictionsOption predictions;
  @Mixin private ReportOption report;
  @Mixin private TrainingOptions training;
  @Mixin private KeyOption key;
  @Mixin private FileOptions files;

  private final Terminal terminal;

  EvaluateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    TrainingSettings settings = training.settings();
    boolean timed = settings.timeline().isPresent();
    int parts = Objects.requireNonNullElse(folds, timed ? 4 : 5);
    int least = timed ? 1 : 2;
    if (parts < least) {
      throw new UsageException("folds must be %s or more, but is %s.".formatted(least, parts));
    }
    if (timed && shuffle) {
      throw new UsageException("A backtest takes the rows in order of time. Leave out --shuffle.");
    }
    if (!quantiles.levels().isEmpty() && !settings.hasHorizon()) {
      throw new UsageException(
          "evaluate judges quantiles only under --horizon. Add that, or leave out --quantiles.");
    }
    Threshold chosen = threshold.threshold().orElse(null);
    report.check(file);
    predictions.check(file);
    try (RowFile data = files.readFor(settings, file, key.column())) {
      Comparison findings = test(settings, data, parts, chosen);
      terminal.err().print(timed ? "First fit: " : "Fold 1: ");
      printAccount(findings, data, terminal.err());
      terminal.out().print(format == SummaryFormat.JSON ? findings.json() : findings.text());
      terminal.out().flush();
      report.write(() -> page(findings, data.name()), terminal.err());
    }
  }

  private Comparison test(
      TrainingSettings settings, RowFile data, int parts, @Nullable Threshold chosen) {
    Function<Testing, Comparison> test = testing -> compare(settings, data, parts, testing);
    if (chosen == null && !predictions.isGiven()) {
      return test.apply(Testing.PLAIN);
    }
    Label label = new LabelSurvey(settings, data.rows()).label();
    // Where no row has the label, the fit has the better message.
    if (chosen != null && data.rows().stream().anyMatch(label::isIn)) {
      chosen.requireIn(label);
    }
    return predictions.isGiven()
        ? predictions.during(test, label, settings.hasHorizon(), chosen, terminal.err())
        : test.apply(Testing.of(chosen));
  }

  private Comparison compare(TrainingSettings settings, RowFile data, int parts, Testing testing) {
    try (ProgressLine progress = terminal.progress("Evaluating")) {
      if (settings.hasHorizon()) {
        return HorizonBacktest.run(
            settings,
            data.rows(),
            FileOptions.temporaryFolder(),
            new HorizonBacktest.Protocol(
                folds == null ? OptionalInt.empty() : OptionalInt.of(folds),
                quantiles.levels(),
                OptionalInt.empty()),
            testing,
            progress);
      }
      if (data.isOnDisk()) {
        return Backtest.ofLongFile(
            settings, data.rows(), FileOptions.temporaryFolder(), parts, testing, progress);
      }
      if (new LabelSurvey(settings, data.rows()).label().classes() != null) {
        return ClassValidation.run(settings, data.rows(), parts, shuffle, testing, progress);
      }
      return settings.timeline().isPresent()
          ? Backtest.run(settings, data.rows(), parts, testing, progress)
          : CrossValidation.run(settings, data.rows(), parts, shuffle, testing, progress);
    }
  }

  private static void printAccount(Comparison findings, RowFile data, PrintWriter err) {
    FitAccount.printColumns(findings.firstModel(), err);
    FitAccount.printImportance(findings.firstModel(), err);
    FileOptions.print(data.strayCells(findings.firstModel().schema()), err);
    FileOptions.print(findings.warnings(), err);
    err.println();
  }

  private String page(Comparison findings, String source) {
    if (findings instanceof ClassEvaluation classes) {
      return ClassReport.html(classes, source);
    }
    if (findings instanceof HorizonResult forecasts) {
      return HorizonReport.html(forecasts, source);
    }
    if (findings instanceof BacktestResult backtest) {
      return BacktestReport.html(backtest, source);
    }
    try (ProgressLine progress = terminal.progress("Drawing")) {
      return EvaluationReport.html((Evaluation) findings, source, progress);
    }
  }
}
