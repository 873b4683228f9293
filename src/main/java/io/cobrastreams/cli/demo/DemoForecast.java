package io.cobrastreams.cli.demo;

import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One entity's forecast for the held-out rows, beside their true values. */
final class DemoForecast {
  private static final int STEPS = 8;
  private static final List<Double> LEVELS = List.of(0.1, 0.5, 0.9);

  private final Forecast forecast;
  private final Map<Long, Double> truths = new HashMap<>();

  private DemoForecast(DemoData data, CobraModel model) {
    TimeSpec timeline = model.timeline().orElseThrow();
    String entity = timeline.entityOf(data.training().get(data.training().size() - 1));
    List<Row> ahead = new ArrayList<>();
    for (Row row : data.rows().subList(data.training().size(), data.rows().size())) {
      if (timeline.entityOf(row).equals(entity)) {
        truths.put(timeline.timeOf(row), data.truth(row));
        ahead.add(withoutLabel(row, timeline));
      }
    }
    forecast = model.withQuantiles(LEVELS).forecasts(ahead).of(entity).orElseThrow();
  }

  /** Fits a second model, unless the rows are a file's and no horizon was asked for. */
  static Optional<DemoForecast> of(DemoData data) {
    TrainingSettings settings = data.settings();
    if (!settings.hasHorizon()
        && !(data.generated() && settings.preset() == TrainingSettings.Preset.DEFAULT)) {
      return Optional.empty();
    }
    // Two quick machines keep the demo short.
    TrainingSettings forecasting =
        settings.hasHorizon()
            ? settings
            : ShopSales.timed(TrainingSettings.forLabel(settings.label()).build()).toBuilder()
                .horizon(STEPS)
                .machines(List.of("ridge", "smoothing"))
                .build();
    return Optional.of(new DemoForecast(data, new Trainer(forecasting).train(data.training())));
  }

  String heading() {
    String whose =
        forecast.entity().isEmpty()
            ? ""
            : " for " + Wording.printable(String.join(", ", forecast.entity().values()), 40);
    return "A forecast%s, as --horizon %s gives it".formatted(whose, forecast.steps().size());
  }

  Table table() {
    List<List<String>> steps =
        forecast.steps().stream()
            .limit(STEPS)
            .map(
                step ->
                    line(
                        step.time().toLocalDateTime().toString().replace('T', ' '),
                        truthAt(step),
                        step.outcome()))
            .toList();
    return new Table(
        List.of("", "true value", "forecast", "10%", "50%", "90%"),
        List.of(
            steps,
            List.of(
                line(
                    "total",
                    forecast.steps().stream().mapToDouble(this::truthAt).sum(),
                    forecast.total()))));
  }

  private double truthAt(Forecast.Step step) {
    return truths.getOrDefault(step.time().toInstant().toEpochMilli(), Double.NaN);
  }

  private static List<String> line(String name, double truth, Forecast.Outcome said) {
    return Stream.concat(
            Stream.of(name),
            Stream.concat(Stream.of(truth, said.prediction()), said.quantiles().values().stream())
                .map(value -> Numbers.significant(value, 4)))
        .toList();
  }

  private static Row withoutLabel(Row row, TimeSpec timeline) {
    Row.Builder rest = Row.builder();
    IntStream.range(0, row.size())
        .filter(cell -> cell != row.indexOf(timeline.label()))
        .forEach(cell -> CellValues.copy(row, cell, rest));
    return rest.build();
  }
}
