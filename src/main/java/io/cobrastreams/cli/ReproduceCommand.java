package io.cobrastreams.cli;

import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.ReportOption;
import io.cobrastreams.evaluation.paper.Design;
import io.cobrastreams.evaluation.paper.PaperModel;
import io.cobrastreams.evaluation.paper.Reproduction;
import io.cobrastreams.evaluation.report.ReproductionReport;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "reproduce",
    description = {
      "Run the paper's experiments.",
      "",
      "Draws the paper's 12 synthetic models, fits its COBRA and our default to 80%% of the rows,"
          + " and prints their errors on the rest beside the published ones, each line as soon as"
          + " it is known. Model 12 adds the study of random cuts."
    },
    footer = {"", "Example:", "  cobra reproduce --models 1,4 --replications 20"})
final class ReproduceCommand implements Runnable {
  @Option(
      names = "--models",
      paramLabel = "N",
      split = ",",
      description = "The paper's models to run, from 1 to 12. Default: all.")
  private List<Integer> models = new ArrayList<>();

  @Option(
      names = "--designs",
      paramLabel = "uniform|correlated",
      split = ",",
      description = "How features are drawn. Default: both ways.")
  private List<Design> designs = new ArrayList<>();

  @Option(
      names = "--replications",
      paramLabel = "N",
      description = "How often each model is drawn; the paper took 100 or 200. Default: 5.")
  private int replications = 5;

  @Option(
      names = "--random-cuts",
      paramLabel = "N",
      description = "The cuts in each replication of model 12's study; 0 skips it. Default: 20.")
  private int cuts = 20;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds rows and fits. Default: 1.")
  private long seed = 1;

  @Mixin private ReportOption report;

  private final Terminal terminal;

  ReproduceCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Reproduction.ReproductionPlan plan = plan();
    report.check();
    Reproduction reproduction;
    try (ProgressLine progress = terminal.progress("Reproducing")) {
      reproduction = Reproduction.run(plan, text -> print(text, progress), progress);
    }
    report.write(() -> ReproductionReport.html(reproduction), terminal.err());
  }

  private Reproduction.ReproductionPlan plan() {
    try {
      return new Reproduction.ReproductionPlan(
          models.isEmpty()
              ? List.of(PaperModel.values())
              : models.stream().map(PaperModel::numbered).toList(),
          designs.isEmpty() ? List.of(Design.values()) : designs,
          replications,
          cuts,
          seed);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private void print(String text, ProgressLine progress) {
    progress.close(); // wipes the bar, which the next step draws again below the text
    terminal.out().print(text);
    terminal.out().flush();
  }
}
