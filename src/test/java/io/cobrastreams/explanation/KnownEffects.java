package io.cobrastreams.explanation;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Rows whose label is a sum of known effects, each with a mean of 0, and a column of noise. */
public final class KnownEffects {
  static final double MEAN = 30;
  private static final List<String> TOWNS = List.of("Lyon", "Nice", "Metz");

  private KnownEffects() {}

  /** Returns the true effect of each column that has one. */
  static Map<String, Double> effects(Row row) {
    double age = row.number(1);
    return Map.of(
        "area",
        3 * row.number(0),
        "age",
        6 * (age * age - 1.0 / 3),
        "town",
        2.0 * (TOWNS.indexOf(row.text(2)) - 1));
  }

  /** Draws rows with the keys house-0 and on. For classes, the effects are log-odds of "yes". */
  public static List<Row> rows(int count, long seed, boolean classes) {
    Random random = new Random(seed);
    return IntStream.range(0, count)
        .mapToObj(place -> row(random, classes).withKey("house-" + place))
        .toList();
  }

  /** Fits a quick model. */
  public static CobraModel linear(boolean classes) {
    List<String> machines = List.of(classes ? "logistic" : "lasso", "ridge");
    return new Trainer(TrainingSettings.forLabel("y").machines(machines).build())
        .train(rows(200, 1, classes));
  }

  private static Row row(Random random, boolean classes) {
    Row features =
        Row.builder()
            .number("area", random.nextGaussian())
            .number("age", random.nextDouble(-1, 1))
            .text("town", TOWNS.get(random.nextInt(3)))
            .build();
    Map<String, Double> effects = effects(features);
    double sum = effects.get("area") + effects.get("age") + effects.get("town");
    Row.Builder row =
        Row.builder()
            .number("area", features.number(0))
            .number("age", features.number(1))
            .text("town", features.text(2))
            .number("noise", random.nextGaussian());
    return classes
        ? row.text("y", random.nextDouble() < 1 / (1 + Math.exp(-sum)) ? "yes" : "no").build()
        : row.number("y", MEAN + sum + 0.5 * random.nextGaussian()).build();
  }
}
