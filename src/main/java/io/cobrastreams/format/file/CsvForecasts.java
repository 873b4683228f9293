package io.cobrastreams.format.file;

import io.cobrastreams.format.json.JsonForecasts;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import java.io.IOException;
import java.io.Writer;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Forecasts as a CSV table: a line for each step, and then one whose step is "total". */
public final class CsvForecasts {
  private final Writer out;
  private final CobraModel model;
  private boolean hasHeader;

  public CsvForecasts(Writer out, CobraModel model) {
    this.out = out;
    this.model = model;
  }

  /** Writes a forecast's lines, and before the first the header. */
  public void write(Forecast forecast) throws IOException {
    if (!hasHeader) {
      writeHeader(forecast);
    }
    DateTimeFormatter times = JsonForecasts.timesOf(forecast);
    String origin = times.format(forecast.origin());
    int number = 0;
    for (Forecast.Step step : forecast.steps()) {
      writeLine(
          forecast,
          List.of(origin, Integer.toString(++number), times.format(step.time())),
          step.outcome());
    }
    writeLine(forecast, List.of(origin, "total", ""), forecast.total());
  }

  private void writeHeader(Forecast first) throws IOException {
    List<String> own =
        new ArrayList<>(List.of("origin", "step", "time", "prediction", "lower", "upper"));
    own.addAll(CsvPredictions.quantileColumns(model));
    own.addAll(List.of("model", "warnings"));
    Stream<String> entity =
        first.entity().keySet().stream()
            .map(column -> own.contains(column) ? "entity." + column : CsvPredictions.text(column));
    CsvPredictions.CSV.printRecord(out, Stream.concat(entity, own.stream()).toArray());
    hasHeader = true;
  }

  private void writeLine(Forecast forecast, List<String> when, Forecast.Outcome outcome)
      throws IOException {
    List<String> cells = new ArrayList<>();
    forecast.entity().values().forEach(cell -> cells.add(CsvPredictions.name(cell)));
    cells.addAll(when);
    Stream.concat(
            Stream.of(outcome.prediction(), outcome.lower(), outcome.upper()),
            outcome.quantiles().values().stream())
        .forEach(value -> cells.add(CsvPredictions.number(value)));
    cells.add(CsvPredictions.text(forecast.model()));
    cells.add(CsvPredictions.text(String.join("; ", forecast.warnings())));
    CsvPredictions.CSV.printRecord(out, cells.toArray());
  }
}
