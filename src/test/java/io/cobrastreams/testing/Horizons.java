package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.List;

/** A model that forecasts the {@link Readings}, and what it needs. */
public final class Horizons {
  public static final int STEPS = 3;
  public static final int HOURS = 60;
  public static final List<Double> LEVELS = List.of(0.1, 0.5, 0.9);
  public static final CobraModel MODEL =
      new Trainer(settings().build()).train(Readings.hours(0, HOURS));

  private Horizons() {}

  public static TrainingSettings.Builder settings() {
    return Readings.settings().horizon(STEPS).machines(List.of("ridge", "smoothing"));
  }

  /** Returns a row that has only what is known ahead. */
  public static Row future(int meter, int hour, double heat) {
    return Row.builder()
        .text("at", Readings.START.plus(Duration.ofHours(hour)).toString())
        .text("meter", "m" + meter)
        .number("heat", heat)
        .build();
  }
}
