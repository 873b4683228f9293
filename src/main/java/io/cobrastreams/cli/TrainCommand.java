package io.cobrastreams.cli;

import io.cobrastreams.cli.console.FitAccount;
import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.KeyOption;
import io.cobrastreams.cli.option.TrainingOptions;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.SortedRows;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.ValidatedModel;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fits a model on a file's rows, with no Kafka. */
@Command(
    name = "train",
    description = {
      "Fit a model on a file and save it.",
      "",
      "Tells which columns it took for numbers and categories, what it left out, and each"
          + " machine's error beside COBRA's."
    })
final class TrainCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "FILE", description = FileOptions.FILE)
  private Path file;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      required = true,
      description = "The model file to write.")
  private Path output = Path.of("");

  @Mixin private TrainingOptions training;
  @Mixin private KeyOption key;
  @Mixin private FileOptions files;

  TrainCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    TrainingSettings settings = training.settings();
    checkOutput();
    CobraModel model;
    try (RowFile rows = files.readFor(settings, file, key.column())) {
      ValidatedModel fit = rows.isOnDisk() ? fitSorted(settings, rows) : fit(settings, rows);
      model = fit.model();
      model.save(output);
      FileOptions.print(rows.strayCells(model.schema(), fit.wild()), terminal.err());
    }
    // A pipe that took the model may be our own standard output.
    PrintWriter out = Files.isRegularFile(output) ? terminal.out() : terminal.err();
    FitAccount.print(model, out);
    out.printf("%nSaved model %s to %s.%n", model.version(), output);
    return ExitCode.OK;
  }

  private ValidatedModel fit(TrainingSettings settings, RowFile file) {
    try (ProgressLine progress = terminal.progress("Fitting")) {
      return new Trainer(settings).validate(file.rows(), progress);
    }
  }

  private ValidatedModel fitSorted(TrainingSettings settings, RowFile file) {
    try (SortedRows rows = sort(settings, file);
        ProgressLine progress = terminal.progress("Fitting")) {
      progress.advanced("drawing rows", 0, 0);
      return new Trainer(settings).validate(rows, progress);
    }
  }

  private SortedRows sort(TrainingSettings settings, RowFile file) {
    try (ProgressLine progress = terminal.progress("Sorting")) {
      // The fit's report counts the refused rows.
      return new SortedRows(
          settings, file.rows(), FileOptions.temporaryFolder(), progress, refused -> {});
    }
  }

  /** A fit may take minutes, so what would stop us from saving it is found first. */
  private void checkOutput() throws IOException {
    Path folder = output.toAbsolutePath().getParent();
    if (FileOptions.isStandardInput(output) || Files.isDirectory(output) || folder == null) {
      throw new UsageException("--output must name a file, such as model.cobra.");
    }
    if (!Files.isDirectory(folder)) {
      throw new CobraException("There is no folder " + folder + " for --output. Create it first.");
    }
    if (Files.exists(output) && Files.exists(file) && Files.isSameFile(output, file)) {
      throw new UsageException(
          "--output would overwrite the rows in " + file + ". Name another file.");
    }
  }
}
