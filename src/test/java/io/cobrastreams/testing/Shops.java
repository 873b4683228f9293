package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Daily sales of shops that differ in size, and are busier at the weekend. */
public final class Shops {
  /** Each label's noise, as a share of its mean. */
  public static final double NOISE = 0.05;

  public static final LocalDate START = LocalDate.of(2024, 1, 1);

  private static final double[] WEEK = {0.8, 0.9, 0.95, 1, 1.1, 1.45, 0.8};

  private Shops() {}

  public static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("y").time("t").entity("shop");
  }

  public static Row row(int day, String shop, double label) {
    return Row.builder()
        .text("t", START.plusDays(day).toString())
        .text("shop", shop)
        .number("y", label)
        .build();
  }

  /** Returns a shop's rows from one day up to another. */
  public static List<Row> of(String shop, double size, int from, int to, Random random) {
    return of(shop, day -> size, from, to, random);
  }

  /** Does the same for a shop whose size changes. */
  public static List<Row> of(
      String shop, IntToDoubleFunction size, int from, int to, Random random) {
    return IntStream.range(from, to)
        .mapToObj(
            day ->
                row(
                    day,
                    shop,
                    size.applyAsDouble(day) * WEEK[day % 7] * (1 + NOISE * random.nextGaussian())))
        .toList();
  }

  /** Returns the rows of shops named s0, s1 and so on. */
  public static List<Row> ofSizes(int days, Random random, double... sizes) {
    List<Row> rows = new ArrayList<>();
    for (int shop = 0; shop < sizes.length; shop++) {
      rows.addAll(of("s" + shop, sizes[shop], 0, days, random));
    }
    return rows;
  }

  public static int day(Row row) {
    return (int) (LocalDate.parse(row.text(row.indexOf("t"))).toEpochDay() - START.toEpochDay());
  }

  public static String shop(Row row) {
    return row.text(row.indexOf("shop"));
  }

  public static double label(Row row) {
    return row.number(row.indexOf("y"));
  }

  public static List<Row> where(List<Row> rows, Predicate<Row> wanted) {
    return rows.stream().filter(wanted).toList();
  }

  /** Fits on the rows before a day. The model then reads the labels of all rows, as they come. */
  public static CobraModel fitBefore(int day, TrainingSettings.Builder settings, List<Row> rows) {
    return new Trainer(settings.build()).train(where(rows, row -> day(row) < day)).knowing(rows);
  }

  public static double rmse(CobraModel model, List<Row> rows) {
    return Math.sqrt(
        rows.stream()
            .mapToDouble(row -> Math.pow(model.predict(row).value() - label(row), 2))
            .average()
            .orElseThrow());
  }

  public static double coverage(CobraModel model, List<Row> rows) {
    return rows.stream()
        .mapToDouble(
            row -> {
              Prediction said = model.predict(row);
              return said.lower() <= label(row) && label(row) <= said.upper() ? 1 : 0;
            })
        .average()
        .orElseThrow();
  }
}
