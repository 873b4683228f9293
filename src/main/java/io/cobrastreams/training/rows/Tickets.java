package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.HistorySurvey;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
import io.cobrastreams.model.HistorySpec;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Chooses the rows of a history to fit on. A ticket follows from a row alone, so a refit keeps most
 * rows and their order is no matter.
 *
 * <p>A rare class's tickets are divided by one factor, so its odds are too high by just that factor
 * at all times, and one weight puts them right.
 */
final class Tickets {
  /** The newest rows are this many times as likely to be drawn as the oldest. */
  private static final int RECENCY = 8;

  /** A class is rare if it would get less than one part in so many of the draw. */
  private static final int RARE = 50;

  /** The rare classes may take one part in so many. */
  private static final int PARTS = 10;

  /** A smaller factor is not worth giving up the lean toward new rows. */
  private static final double LEAST_FACTOR = 1.25;

  private record Ticket(double number, LabelledRow row) {}

  /** How rows are favored: the newest over the oldest, and each class over the common ones. */
  private record Odds(int recency, double[] factors) {
    static final Odds PLAIN = new Odds(RECENCY, new double[0]);

    double factor(Observation label) {
      return factors.length == 0 ? 1 : factors[(int) label.label()];
    }
  }

  private final LabelScan labels;
  private final HistorySurvey survey;
  private final HistorySpec spec;
  private final int size;
  private final long warmFrom;
  private final Odds odds;

  Tickets(LabelScan labels, HistorySurvey survey, HistorySpec spec, int size) {
    this.labels = labels;
    this.survey = survey;
    this.spec = spec;
    this.size = size;
    warmFrom = survey.warmFrom();
    Classes classes = spec.timeline().classes();
    odds = classes == null || survey.extent().labels() <= size ? Odds.PLAIN : odds(classes.size());
  }

  /** Returns the rows with the lowest tickets, the lowest first. */
  List<LabelledRow> lowest() {
    Comparator<Ticket> lowestFirst = Comparator.comparingDouble(Ticket::number);
    PriorityQueue<Ticket> lowest = new PriorityQueue<>(lowestFirst.reversed());
    for (LabelledRow row : labels.rows()) {
      Observation label = row.observation();
      if (label.time() > spec.newest()) {
        continue;
      }
      // The first rows lack the seasons that records will have, so they only fill up a draw.
      double chance =
          (label.ticket() + (label.time() < warmFrom ? RECENCY : 0)) / odds.factor(label);
      if (lowest.size() < size || chance / odds.recency < lowest.element().number) {
        lowest.add(new Ticket(chance / lean(label, odds.recency), row));
        if (lowest.size() > size) {
          lowest.remove();
        }
      }
    }
    return lowest.stream().sorted(lowestFirst).map(Ticket::row).toList();
  }

  /** Takes what {@link #lowest} gave, and the first of those rows as they were read. */
  Surplus surplus(List<LabelledRow> drawn, List<Row> read) {
    Classes classes = spec.timeline().classes();
    if (classes == null || odds.factors.length == 0) {
      return Surplus.NONE;
    }
    Map<String, Double> weights = new HashMap<>();
    classes
        .names()
        .forEach(name -> weights.put(Classes.key(name), 1 / odds.factors[classes.placeOf(name)]));
    Set<Row> beyond = Collections.newSetFromMap(new IdentityHashMap<>());
    for (int place = 0; place < read.size(); place++) {
      Observation label = drawn.get(place).observation();
      if (Observation.fraction(Double.doubleToLongBits(label.ticket())) * odds.factor(label) >= 1) {
        beyond.add(read.get(place));
      }
    }
    return new Surplus(weights, beyond);
  }

  private double lean(Observation label, int recency) {
    double youth = survey.shareUpTo(label.time());
    return 1 + (recency - 1) * youth * youth;
  }

  private Odds odds(int classes) {
    double[] counts = new double[classes];
    double[] leaning = new double[classes];
    for (LabelledRow row : labels.rows()) {
      Observation label = row.observation();
      if (label.time() >= warmFrom && label.time() <= spec.newest()) {
        counts[(int) label.label()]++;
        leaning[(int) label.label()] += lean(label, RECENCY);
      }
    }
    double all = Arrays.stream(counts).sum();
    int[] rare =
        IntStream.range(0, classes).filter(c -> counts[c] > 0 && counts[c] * RARE < all).toArray();
    // Where the rare classes are all there is to learn, every row of theirs beats newer ones.
    boolean level = Arrays.stream(counts).filter(count -> count * RARE >= all).count() == 1;
    int recency = level ? 1 : RECENCY;
    double[] factors = factors(level ? counts : leaning, rare, recency);
    return Arrays.stream(factors).anyMatch(factor -> factor >= LEAST_FACTOR)
        ? new Odds(recency, factors)
        : Odds.PLAIN;
  }

  /**
   * No row can be surer of its place than sure, so a factor stops where the newest rows are.
   *
   * @param chances for each class, the sum of its rows' odds by their age alone
   */
  private double[] factors(double[] chances, int[] rare, int recency) {
    double[] wanted = new double[chances.length];
    double common = Arrays.stream(chances).sum();
    for (int c : rare) {
      wanted[c] = Math.min((double) size / PARTS / rare.length, chances[c] / recency);
      common -= chances[c];
    }
    double lastTicket = (size - Arrays.stream(wanted).sum()) / common;
    double[] factors = new double[chances.length];
    Arrays.setAll(
        factors, c -> wanted[c] == 0 ? 1 : Math.max(1, wanted[c] / (lastTicket * chances[c])));
    return factors;
  }
}
