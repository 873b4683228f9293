package io.cobrastreams.testing;

import io.cobrastreams.feature.CellValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Generated payments. One is a fraud if it comes late in a burst of its card, which only the
 * unlabelled records just before it tell, or at a terminal that is robbed for ten days.
 */
public final class CardPayments {
  public static final Instant START = Instant.parse("2024-03-01T00:00:00Z");
  public static final int DAYS = 40;
  public static final int CARDS = 120;
  public static final int TERMINALS = 60;

  private CardPayments() {}

  public static TrainingSettings.Builder settings() {
    return TrainingSettings.forLabel("fraud")
        .time("at")
        .entity("card")
        .by(List.of("terminal"))
        .labelDelay(Duration.ofDays(1))
        .machines(List.of("logistic", "boosting"));
  }

  /** Returns about a hundred labelled rows a day, in the order of time. */
  public static List<Row> rows(long seed) {
    Random random = new Random(seed);
    int[] robbedFrom = random.ints(TERMINALS, -10, 2 * DAYS).toArray();
    List<Row> rows = new ArrayList<>();
    for (long second = 0; second < DAYS * 86_400L; second += 120 + random.nextInt(1800)) {
      int card = random.nextInt(CARDS);
      int terminal = random.nextInt(TERMINALS);
      long robbedFor = second / 86_400 - robbedFrom[terminal];
      int burst = random.nextInt(30) == 0 ? 8 : 1;
      for (int turn = 0; turn < burst; turn++) {
        double chance = turn >= 3 ? 0.95 : robbedFor >= 0 && robbedFor < 10 ? 0.7 : 0.01;
        rows.add(
            labelled(
                record(
                    START.plusSeconds(second + 5L * turn), card, terminal, 10 + random.nextInt(90)),
                random.nextDouble() < chance));
      }
    }
    return rows;
  }

  /** Returns a payment with no label. */
  public static Row record(Instant time, int card, int terminal, double amount) {
    return Row.builder()
        .text("at", time.toString())
        .text("card", "c" + card)
        .text("terminal", "t" + terminal)
        .number("amount", amount)
        .build();
  }

  /** Returns so many payments of one card, five seconds apart. */
  public static List<Row> burst(Instant from, int card, int terminal, int count) {
    return IntStream.range(0, count)
        .mapToObj(turn -> record(from.plusSeconds(5L * turn), card, terminal, 50))
        .toList();
  }

  public static Row labelled(Row row, boolean fraud) {
    return with(row, "fraud", fraud ? "yes" : "no");
  }

  /** Returns a row with another text in a column, or with null, without that column. */
  public static Row with(Row row, String column, String text) {
    Row.Builder copy = Row.builder();
    IntStream.range(0, row.size())
        .filter(cell -> !row.name(cell).equals(column))
        .forEach(cell -> CellValues.copy(row, cell, copy));
    return (text == null ? copy : copy.text(column, text)).build();
  }

  public static Instant time(Row row) {
    return Instant.parse(row.text(row.indexOf("at")));
  }

  public static boolean isFraud(Row row) {
    return row.text(row.indexOf("fraud")).equals("yes");
  }

  public static double risk(Prediction prediction) {
    Classification classes = prediction.classification();
    return classes.probability(classes.classes().indexOf("yes"));
  }
}
