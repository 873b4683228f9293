package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Meters with a day and a week of their own, and noise whose variance is 1. */
public final class HourlyMeters {
  public static final TrainingSettings SETTINGS =
      TrainingSettings.forLabel("kwh")
          .time("at")
          .entity("meter")
          .labelDelay(Duration.ofHours(1))
          .machines(List.of("ridge", "last-label"))
          .build();

  /** Only a date after the 12th shows that the day comes first. */
  private static final DateTimeFormatter DAY_FIRST =
      DateTimeFormatter.ofPattern("dd/MM/yyyy HH:mm", Locale.ROOT);

  private HourlyMeters() {}

  /** Returns the rows meter by meter. The label is a number, or else "high" or "low". */
  public static List<Row> rows(int meters, int days, boolean classes) {
    Random random = new Random(1);
    Row.Builder builder = Row.builder();
    List<Row> rows = new ArrayList<>();
    for (int meter = 0; meter < meters; meter++) {
      double phase = random.nextDouble(2 * Math.PI);
      double[] week = random.doubles(7, -5, 5).toArray();
      for (int hour = 0; hour < 24 * days; hour++) {
        double kwh =
            4 * Math.sin(hour * Math.PI / 12 + phase) + week[hour / 24 % 7] + random.nextGaussian();
        builder.text("at", LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(hour).format(DAY_FIRST));
        builder.text("meter", "m" + meter);
        builder.text("kwh", classes ? (kwh > 0 ? "high" : "low") : "" + (30 + kwh));
        rows.add(builder.build());
      }
    }
    return rows;
  }

  /** Returns the error that a fit found for the machine {@code same-slot-week}. */
  public static double errorOfLastWeek(CobraModel model) {
    return model.report().machines().get(model.machines().indexOf("same-slot-week")).error();
  }

  public static Row row(String at, String meter, String kwh) {
    return Row.builder().text("at", at).text("meter", meter).text("kwh", kwh).build();
  }
}
