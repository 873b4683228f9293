package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Hourly readings of some meters: a level of each one's own, a daily wave, and noise. */
public final class Meters {
  public static final Instant START = Instant.parse("2024-01-01T00:00:00Z");

  private Meters() {}

  public static List<Row> readings(int meters, int hours, long seed) {
    Random random = new Random(seed);
    double[] levels = random.doubles(meters, 20, 80).toArray();
    List<Row> rows = new ArrayList<>();
    for (int hour = 0; hour < hours; hour++) {
      for (int meter = 0; meter < meters; meter++) {
        levels[meter] += 0.2 * random.nextGaussian();
        double load = random.nextDouble();
        double wave = 10 * Math.sin(2 * Math.PI * (hour + 3 * meter) / 24);
        rows.add(
            row(hour, "m" + meter, load, levels[meter] + wave + 5 * load + random.nextGaussian()));
      }
    }
    return rows;
  }

  public static Row row(int hour, String meter, double load, double y) {
    return Row.builder()
        .text("time", at(hour).toString())
        .text("meter", meter)
        .number("load", load)
        .number("y", y)
        .build();
  }

  public static Instant at(int hour) {
    return START.plus(Duration.ofHours(hour));
  }

  public static int hourOf(Row row) {
    return (int) Duration.between(START, Instant.parse(row.text(0))).toHours();
  }

  public static double labelOf(Row row) {
    return row.number(3);
  }

  public static Row relabelled(Row row, double y) {
    return row(hourOf(row), row.text(1), row.number(2), y);
  }

  /** Settings with quick machines, and labels that are three hours late. */
  public static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("y")
        .time("time")
        .entity("meter")
        .labelDelay(Duration.ofHours(3))
        .machines(List.of("ridge", "lasso-change", "last-label", "same-slot-day"));
  }
}
