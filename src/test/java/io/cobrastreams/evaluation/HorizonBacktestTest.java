package io.cobrastreams.evaluation;

import static io.cobrastreams.testing.Shops.day;
import static io.cobrastreams.testing.Shops.shop;
import static io.cobrastreams.testing.Shops.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cobrastreams.evaluation.report.HorizonReport;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.testing.Shops;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HorizonBacktestTest {
  @TempDir private Path folder;

  @Test
  void itsFiguresAreThoseOfTheForecastsThatAUserWouldGet() {
    List<Row> rows = Shops.ofSizes(140, new Random(1), 10, 100, 1000);
    TrainingSettings settings =
        Shops.settings().horizon(7).machines(List.of("ridge", "smoothing")).build();
    HorizonResult result = run(settings, rows, 1);
    List<Forecast> forecasts =
        new Trainer(settings)
            .train(where(rows, row -> day(row) < 133))
            .withQuantiles(List.of(0.5))
            .forecast(List.of());
    double ours = 0;
    double naive = 0;
    for (int shop = 0; shop < 3; shop++) {
      double[] labels =
          rows.subList(140 * shop, 140 * shop + 140).stream().mapToDouble(Shops::label).toArray();
      double scale =
          IntStream.range(7, 133)
              .mapToDouble(day -> Math.abs(labels[day] - labels[day - 7]))
              .average()
              .orElseThrow();
      for (int step = 0; step < 7; step++) {
        ours +=
            Math.abs(
                    labels[133 + step]
                        - forecasts.get(shop).steps().get(step).outcome().quantiles().get(0.5))
                / scale
                / 21;
        naive += Math.abs(labels[133 + step] - labels[126 + step]) / scale / 21;
      }
    }

    assertThat(result.of(Contender.DEFAULT, ForecastScore::mase)).isCloseTo(ours, within(1e-9));
    assertThat(result.of(HorizonResult.NAIVE, ForecastScore::mase)).isCloseTo(naive, within(1e-9));
    assertThat(result.text())
        .contains("seasonal naive", "pooled residuals", "smoothing", "Steps", "Worst entities");
  }

  @Test
  void theShopThatTurnedErraticComesFirstAndIsDrawn() {
    Random random = new Random(1);
    List<Row> rows = Shops.ofSizes(140, random, 50, 60, 70, 80, 90);
    rows.addAll(
        Shops.of("<Zoo>", 100, 0, 140, random).stream()
            .map(
                row ->
                    day(row) < 126
                        ? row
                        : Shops.row(day(row), "<Zoo>", day(row) % 7 < 3 ? 20 : 300))
            .toList());
    HorizonResult result =
        run(Shops.settings().horizon(7).machines(List.of("smoothing")).build(), rows, 2);

    assertThat(result.worst().get(0).name()).isEqualTo("<Zoo>");
    assertThat(result.json()).contains("\"worstEntities\"", "\"bandCoverage\"");
    assertThat(HorizonReport.html(result, "sales.csv"))
        .contains("<h3>&lt;Zoo&gt;</h3>", "Error by step")
        .doesNotContain("<Zoo>");
  }

  @Test
  void windowsThatLeaveNoRowsToFitOnAreRefused() {
    assertThatThrownBy(
            () ->
                run(Shops.settings().horizon(30).build(), Shops.ofSizes(100, new Random(1), 5), 4))
        .hasMessageContaining("would leave none to fit on");
  }

  private HorizonResult run(TrainingSettings settings, List<Row> rows, int windows) {
    return HorizonBacktest.run(
        settings,
        rows,
        folder,
        new HorizonBacktest.Protocol(OptionalInt.of(windows), List.of(), OptionalInt.empty()),
        Progress.SILENT);
  }
}
