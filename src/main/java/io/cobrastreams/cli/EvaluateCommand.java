package io.cobrastreams.cli;

import io.cobrastreams.cli.console.FitAccount;
import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.ReportOption;
import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.evaluation.CrossValidation;
import io.cobrastreams.evaluation.Evaluation;
import io.cobrastreams.evaluation.report.EvaluationReport;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.training.TrainingSettings;
import java.io.PrintWriter;
import java.nio.file.Path;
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
          + " each. Both presets are always fitted; the other training options apply to both."
    },
    footer = {"", "Example:", "  cobra evaluate wine.csv --label quality --report wine.html"})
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
      description = "Fold f tests the rows whose index from 0 is f modulo N. Default: 5.")
  private int folds = 5;

  @Option(names = "--shuffle", description = "Shuffle the rows first, by --seed.")
  private boolean shuffle;

  @Option(names = "--output-format", paramLabel = "table|json", description = "Default: table.")
  private SummaryFormat format = SummaryFormat.TABLE;

  @Mixin private ReportOption report;
  @Mixin private TrainingOptions training;
  @Mixin private FileOptions files;

  private final Terminal terminal;

  EvaluateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if (folds < 2) {
      throw new UsageException("folds must be 2 or more, but is " + folds + ".");
    }
    TrainingSettings settings = training.settings();
    report.check(file);
    RowFile data = files.read(file, terminal.err());

    Evaluation evaluation;
    try (ProgressLine progress = terminal.progress("Evaluating")) {
      evaluation = CrossValidation.run(settings, data.rows(), folds, shuffle, progress);
    }
    printAccount(evaluation, data, terminal.err());
    terminal.out().print(format == SummaryFormat.JSON ? evaluation.json() : evaluation.text());
    terminal.out().flush();
    report.write(() -> page(evaluation, data.name()), terminal.err());
  }

  private static void printAccount(Evaluation evaluation, RowFile data, PrintWriter err) {
    err.print("Fold 1: ");
    FitAccount.printColumns(evaluation.firstModel(), err);
    FileOptions.print(data.strayCells(evaluation.firstModel().schema()), err);
    FileOptions.print(evaluation.warnings(), err);
    err.println();
  }

  private String page(Evaluation evaluation, String source) {
    try (ProgressLine progress = terminal.progress("Drawing")) {
      return EvaluationReport.html(evaluation, source, progress);
    }
  }
}
