package io.cobrastreams.testing;

import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Payments a minute apart, of which a few are fraud. Only those have a label. */
public final class Payments {
  public static final long START = Instant.parse("2024-03-01T00:00:00Z").toEpochMilli();
  public static final long STEP = 60_000;
  public static final Duration DELAY = Duration.ofHours(2);

  private Payments() {}

  /** A payment, with the true chance that it is fraud. */
  public record Payment(int number, String card, double risk, double chance, boolean fraud) {
    public long time() {
      return START + number * STEP;
    }

    public Row features() {
      return cells().build();
    }

    public Row row() {
      return (fraud ? cells().text("fraud", "yes") : cells().missing("fraud")).build();
    }

    private Row.Builder cells() {
      return Row.builder()
          .text("at", Instant.ofEpochMilli(time()).toString())
          .text("card", card)
          .number("risk", risk);
    }
  }

  public static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("fraud")
        .time("at")
        .entity("card")
        .labelDelay(DELAY)
        .machines(List.of("logistic"))
        .threads(1);
  }

  /** Draws payments. One of no risk has these log-odds. */
  public static List<Payment> of(int count, double logOdds) {
    Random random = new Random(7);
    List<Payment> all = new ArrayList<>();
    for (int number = 0; number < count; number++) {
      double risk = Math.rint(1000 * random.nextGaussian()) / 1000;
      double chance = 1 / (1 + Math.exp(-logOdds - 1.5 * risk));
      String card = "c" + random.nextInt(400);
      all.add(new Payment(number, card, risk, chance, random.nextDouble() < chance));
    }
    return all;
  }

  public static List<Row> rows(List<Payment> payments) {
    return payments.stream().map(Payment::row).toList();
  }

  /** Returns a model's mean probability of fraud as a multiple of the true rate. */
  public static double overTheTruth(CobraModel model, List<Payment> payments) {
    return payments.stream()
            .mapToDouble(each -> model.predict(each.features()).classification().probability("yes"))
            .sum()
        / payments.stream().mapToDouble(Payment::chance).sum();
  }
}
