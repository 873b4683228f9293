package io.cobrastreams.cli;

import io.cobrastreams.cli.console.BadRows;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.QuantilesOption;
import io.cobrastreams.cli.option.StreamOptions.Missing;
import io.cobrastreams.cli.option.ThresholdOption;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.file.FileRow;
import io.cobrastreams.format.file.InputColumns;
import io.cobrastreams.format.file.PredictionWriter;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Scores a file's rows with a saved model, with no Kafka. */
@Command(
    name = "predict",
    description = {
      "Score a file with a saved model.",
      "",
      "Prints one result for each data row, in order. A bad row keeps its place and shows its"
          + " error, and the exit status is then 1."
    })
final class PredictCommand implements Callable<Integer> {

  private final Terminal terminal;
  private long rows;
  private long warned;
  private String firstWarning = "";

  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A file from train or models export, or of LightGBM, XGBoost or ONNX.")
  private Path modelFile;

  @Parameters(index = "1", paramLabel = "FILE", description = FileOptions.FILE)
  private Path file;

  @Option(
      names = "--output-format",
      paramLabel = "csv|json",
      description = "Print a CSV table (default), or one JSON object a line.")
  private ResultFormat form = ResultFormat.CSV;

  @Option(
      names = "--explain",
      paramLabel = "N",
      description =
          "Add what each column contributes, and the N closest training rows. Default: 0.")
  private int closest;

  @Option(
      names = "--missing",
      paramLabel = "POLICY",
      description = "For a record with a missing feature: impute, or refuse it. Default: impute.")
  private Missing missing = Missing.IMPUTE;

  @Option(
      names = "--recalibrate",
      negatable = true,
      defaultValue = "true",
      fallbackValue = "true",
      description =
          "Let a model with a time column follow the file's labels, as one that is not pinned does. Default: on.")
  private boolean recalibrate;

  @Option(
      names = "--keep-columns",
      description = "Print each row's own cells after its result; in JSON, under input.")
  private boolean keepsColumns;

  @Mixin private QuantilesOption quantiles;
  @Mixin private ThresholdOption threshold;
  @Mixin private FileOptions files;

  PredictCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (closest < 0) {
      throw new UsageException("--explain must be 0 or more, but is " + closest + ".");
    }
    CobraModel loaded =
        threshold.appliedTo(CobraModel.load(modelFile).withQuantiles(quantiles.levels()));
    CobraModel model = missing == Missing.REFUSE ? loaded.refusingGaps() : loaded;
    try (RowReader reader = files.open(file)) {
      InputColumns input =
          keepsColumns ? new InputColumns(terminal.out(), form == ResultFormat.JSON) : null;
      Writer out = input == null ? terminal.out() : input.results();
      PredictionWriter results =
          form == ResultFormat.JSON
              ? PredictionWriter.jsonLines(out)
              : PredictionWriter.csv(out, model, closest > 0);
      return score(model, reader, results, input) ? ExitCode.OK : ExitCode.SOFTWARE;
    }
  }

  /** Writes a result for each row, and tells whether all could be scored. */
  private boolean score(
      CobraModel model, RowReader reader, PredictionWriter results, @Nullable InputColumns input)
      throws IOException {
    boolean pipe = !Files.isRegularFile(file) && !Files.isDirectory(file);
    BadRows bad = new BadRows(reader.name(), terminal.err());
    FileScorer scorer = new FileScorer(model, closest, recalibrate);
    scorer.score(
        reader,
        pipe,
        (row, result) -> {
          write(row, result, results, bad);
          if (input != null) {
            input.append(row);
          }
          if (pipe) {
            terminal.out().flush();
          }
        });
    List<String> notes = new ArrayList<>(reader.notes());
    if (input != null) {
      input.finish().ifPresent(notes::add);
    }
    terminal.out().flush();
    notes.addAll(scorer.notes());
    String ofAll = " of " + Wording.count(rows, "row");
    if (rows == 0) {
      notes.add(reader.name() + " has no data rows.");
    }
    if (warned > 0) {
      notes.add(warned + ofAll + " drew a warning, the first at " + firstWarning + ".");
    }
    if (bad.count() > 0) {
      notes.add(bad.count() + ofAll + " could not be scored.");
    }
    FileOptions.print(notes, terminal.err());
    return bad.count() == 0;
  }

  private void write(
      FileRow row, Supplier<Prediction> result, PredictionWriter results, BadRows bad)
      throws IOException {
    rows++;
    try {
      Prediction prediction = result.get();
      results.write(prediction);
      if (!prediction.warnings().isEmpty() && warned++ == 0) {
        firstWarning = row.place() + ": " + prediction.warnings().get(0);
      }
    } catch (BadRecordException e) {
      results.writeError(row.place() + ": " + e.getMessage());
      bad.report(row, e);
    }
  }
}
