package io.cobrastreams.cli.demo;

import io.cobrastreams.feature.Row;
import io.cobrastreams.training.TrainingSettings;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Made-up sales of a few shops, every three hours. Each has its own size, rush hour and weekend,
 * and a demand that wanders, so the calendar, the history and the row's own cells all tell
 * something.
 */
final class ShopSales {
  static final String LABEL = "sales";
  static final Duration DELAY = Duration.ofHours(21);

  private static final int STEP_HOURS = 3;
  private static final LocalDateTime START = LocalDateTime.of(2024, 3, 1, 0, 0);
  private static final List<Shop> SHOPS =
      List.of(
          new Shop("station", 120, 8, 0.6),
          new Shop("market", 90, 11, 1.4),
          new Shop("campus", 70, 13, 0.5),
          new Shop("harbor", 60, 16, 1.6),
          new Shop("old town", 100, 19, 1.3));

  private final Random random = new Random(1);
  private final double[] demand = new double[SHOPS.size()];
  private int rows;

  private record Shop(String name, double size, int rushHour, double weekend) {}

  private ShopSales() {}

  /** Returns rows without end, in order of time, and the same ones at each call. */
  static Stream<Row> rows() {
    return Stream.generate(new ShopSales()::next);
  }

  static TrainingSettings timed(TrainingSettings settings) {
    return settings.toBuilder().time("time").entity("shop").labelDelay(DELAY).build();
  }

  private Row next() {
    int place = rows % SHOPS.size();
    Shop shop = SHOPS.get(place);
    LocalDateTime time = START.plusHours((long) STEP_HOURS * (rows++ / SHOPS.size()));
    demand[place] = 0.98 * demand[place] + 0.025 * random.nextGaussian();
    double temperature = 14 + 5 * wave(time, 15) + 3 * random.nextGaussian();
    boolean promotion = random.nextDouble() < 0.15;
    boolean weekend = time.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0;
    double expected =
        shop.size
            * Math.exp(0.7 * wave(time, shop.rushHour) + demand[place] + 0.015 * (temperature - 14))
            * (weekend ? shop.weekend : 1)
            * (promotion ? 1.25 : 1);
    return Row.builder()
        .text("time", time.toString())
        .text("shop", shop.name)
        .number("temperature", Math.rint(temperature * 10) / 10)
        .text("promotion", promotion ? "yes" : "no")
        .number(
            LABEL, Math.max(0, Math.rint(expected + Math.sqrt(expected) * random.nextGaussian())))
        .build();
  }

  /** Returns 1 at the peak's hour, and -1 twelve hours from it. */
  private static double wave(LocalDateTime time, int peak) {
    return Math.cos((time.getHour() - peak) * Math.PI / 12);
  }
}
