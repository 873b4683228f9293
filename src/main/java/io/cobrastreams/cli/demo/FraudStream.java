package io.cobrastreams.cli.demo;

import io.cobrastreams.feature.Row;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Made-up card payments. A stolen card pays in a quick burst, which only the unlabelled records
 * just before show. A tampered terminal stays so for ten days, which only its own labels show.
 */
final class FraudStream {
  static final String LABEL = "fraud";
  static final Duration DELAY = Duration.ofDays(1);

  private static final LocalDateTime START = LocalDateTime.of(2024, 3, 1, 0, 0);
  private static final int CARDS = 150;
  private static final int TERMINALS = 50;
  private static final int BURST = 7;

  private final Random random = new Random(1);
  private final long[] tamperedUntil = new long[TERMINALS];
  private long second;

  private FraudStream() {}

  /** Returns rows without end, in order of time, and the same ones at each call. */
  static Stream<Row> rows() {
    return Stream.generate(new FraudStream()::nextVisit).flatMap(List::stream);
  }

  static TrainingSettings timed(TrainingSettings settings) {
    return settings.toBuilder()
        .time("time")
        .entity("card")
        .by(List.of("terminal"))
        .labelDelay(DELAY)
        .build();
  }

  private List<Row> nextVisit() {
    second += 60 + random.nextInt(2000);
    int card = random.nextInt(CARDS);
    int terminal = random.nextInt(TERMINALS);
    if (random.nextInt(200) == 0) {
      tamperedUntil[terminal] = second + Duration.ofDays(10).toSeconds();
    }
    boolean stolen = random.nextInt(40) == 0;
    double chance = stolen ? 1 : second < tamperedUntil[terminal] ? 0.7 : 0.005;
    List<Row> visit = new ArrayList<>();
    // Honest people pay twice now and then.
    for (int left = stolen ? BURST : random.nextInt(12) == 0 ? 2 : 1; left > 0; left--) {
      second += 2 + random.nextInt(8);
      visit.add(
          Row.builder()
              .text("time", DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(START.plusSeconds(second)))
              .text("card", "card " + card)
              .text("terminal", "terminal " + terminal)
              .number(
                  "amount",
                  Math.rint(100 * Math.exp(3 + card % 5 / 4.0 + random.nextGaussian() / 2)) / 100)
              .text(LABEL, random.nextDouble() < chance ? "yes" : "no")
              .build());
    }
    return visit;
  }
}
