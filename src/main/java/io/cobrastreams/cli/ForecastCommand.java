package io.cobrastreams.cli;

import io.cobrastreams.cli.console.BadRows;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.QuantilesOption;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.file.CsvForecasts;
import io.cobrastreams.format.file.FileRow;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.format.json.JsonForecasts;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.serving.Forecasts;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Forecasts every entity's next steps with a saved model, with no Kafka. */
@Command(
    name = "forecast",
    description = {
      "Forecast every entity's next steps with a saved model.",
      "",
      "The model must have been fitted with --horizon. In FILE, rows with a label are newer history, and rows without one"
          + " give the columns that are known ahead. If a row is bad or an entity has no label, the exit status is 1."
    })
final class ForecastCommand implements Callable<Integer> {
  /** So many entities are forecast side by side, and then printed in order. */
  private static final int BATCH = 256;

  private final Terminal terminal;
  private final List<String> notes = new ArrayList<>();
  private boolean complete = true;

  @Parameters(
      index = "0",
      paramLabel = "MODEL",
      description = "A file from train or models export.")
  private Path modelFile;

  @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = FileOptions.FILE)
  private @Nullable Path file;

  @Option(
      names = "--output-format",
      paramLabel = "csv|json",
      description = "Print a CSV table (default), or one JSON object a line.")
  private ResultFormat form = ResultFormat.CSV;

  @Mixin private QuantilesOption quantiles;
  @Mixin private FileOptions files;

  ForecastCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    CobraModel model = CobraModel.load(modelFile).withQuantiles(quantiles.levels());
    model.forecaster(); // A model with no horizon is refused before a long file is read.
    Forecasts forecasts = model.forecasts(file == null ? List.of() : read(file, model));
    print(forecasts, new CsvForecasts(terminal.out(), model));
    terminal.out().flush();
    List<String> unknown = forecasts.withoutLabels();
    if (!unknown.isEmpty()) {
      fault(
          "Entities with no label to forecast from: %s, the first %s."
              .formatted(unknown.size(), Cells.quote(EntityColumns.shown(unknown.get(0)))));
    } else if (forecasts.entities().isEmpty()) {
      fault("The model holds no labels. Name a file that has some.");
    }
    FileOptions.print(notes, terminal.err());
    return complete ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private List<Row> read(Path path, CobraModel model) {
    List<Row> rows = new ArrayList<>();
    try (RowReader reader = files.open(path)) {
      BadRows bad = new BadRows(reader.name(), terminal.err());
      BadRows flawed = new BadRows(reader.name(), terminal.err());
      for (FileRow row = reader.next(); row != null; row = reader.next()) {
        try {
          Forecasts.requireUsable(model.timeline().orElseThrow(), row.row());
          rows.add(row.row());
          reportUnreadableCell(model, row, flawed);
        } catch (BadRecordException e) {
          bad.report(row, e);
        }
      }
      notes.addAll(reader.notes());
      if (flawed.count() > 0) {
        notes.add(
            "A cell was passed over in %s with a label. The labels count all the same."
                .formatted(Wording.count(flawed.count(), "row")));
      }
      if (bad.count() > 0) {
        fault(
            bad.count()
                + " of "
                + Wording.count(bad.count() + rows.size(), "row")
                + " could not be used.");
      }
    }
    return rows;
  }

  /** A row of history is never predicted, so nothing else would tell of its cells. */
  private static void reportUnreadableCell(CobraModel model, FileRow row, BadRows flawed) {
    try {
      if (model.label().isIn(row.row())) {
        model.schema().encode(row.row(), true, new ArrayList<>());
      }
    } catch (BadRecordException fault) {
      if (fault.reason() == BadRecordException.Reason.BAD_VALUE) {
        flawed.report(row, fault);
      }
    }
  }

  private void print(Forecasts forecasts, CsvForecasts table) throws IOException {
    List<String> entities = forecasts.entities();
    long warned = 0;
    String firstWarning = "";
    for (int from = 0; from < entities.size(); from += BATCH) {
      List<Forecast> batch =
          entities.subList(from, Math.min(entities.size(), from + BATCH)).parallelStream()
              .map(forecasts::of)
              .flatMap(Optional::stream)
              .toList();
      for (Forecast forecast : batch) {
        if (!forecast.warnings().isEmpty() && warned++ == 0) {
          firstWarning = forecast.warnings().get(0);
        }
        if (form == ResultFormat.JSON) {
          terminal
              .out()
              .write(new String(JsonForecasts.write(forecast), StandardCharsets.UTF_8) + "\n");
        } else {
          table.write(forecast);
        }
      }
    }
    if (warned > 0) {
      notes.add(
          "%d of %s drew a warning, the first: %s"
              .formatted(
                  warned,
                  Wording.count(entities.size(), "forecast"),
                  Wording.printable(firstWarning)));
    }
  }

  private void fault(String note) {
    notes.add(note);
    complete = false;
  }
}
