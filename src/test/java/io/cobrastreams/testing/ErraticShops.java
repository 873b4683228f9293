package io.cobrastreams.testing;

import io.cobrastreams.evaluation.Backtest;
import io.cobrastreams.evaluation.BacktestResult;
import io.cobrastreams.feature.Row;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Hourly sales of shops that follow the day. The last by name turns erratic near the end. */
public final class ErraticShops {
  public static final String ERRATIC = "west <b>";
  private static final int HOURS = 240;

  private ErraticShops() {}

  /** Backtests on sales to which a walk with steps of this size is added in the erratic shop. */
  public static BacktestResult backtest(int count, double step, Preset preset) {
    Random random = new Random(1);
    List<String> shops =
        IntStream.rangeClosed(1, count)
            .mapToObj(shop -> shop < count ? "shop " + shop : ERRATIC)
            .toList();
    List<Row> rows = new ArrayList<>();
    double walk = 0;
    for (int hour = 0; hour < HOURS; hour++) {
      walk += hour < HOURS - 50 ? 0 : step * (1 + random.nextGaussian());
      for (String shop : shops) {
        double usual =
            50
                + 10 * shops.indexOf(shop)
                + 20 * Math.sin(hour * Math.PI / 12)
                + random.nextGaussian();
        rows.add(
            Row.builder()
                .text("at", Readings.START.plus(Duration.ofHours(hour)).toString())
                .text("shop", shop)
                .number("sold", usual + (shop.equals(ERRATIC) ? walk : 0))
                .build());
      }
    }
    TrainingSettings settings =
        TrainingSettings.forLabel("sold")
            .time("at")
            .entity("shop")
            .preset(preset)
            .machines(List.of("extra-trees"))
            .build();
    return Backtest.run(settings, rows, 1, Progress.SILENT);
  }
}
