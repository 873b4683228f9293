package io.cobrastreams.evaluation.classes;

import io.cobrastreams.feature.Classes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Rows in order of the probability that some event was given, and whether it came about. */
public final class Ranking {
  private static final int BINS = 10;

  /** One for each distinct probability, from the highest. */
  private final List<Cutoff> cutoffs = new ArrayList<>();

  private final int rows;
  private final int events;

  private record Forecast(double probability, boolean happened) {}

  /** The rows whose probability is at least the threshold: how many, and with how many events. */
  public record Cutoff(double threshold, int rows, int events) {
    public double precision() {
      return (double) events / rows;
    }
  }

  /** Some rows with like probabilities: their mean, and the share that had the event. */
  public record ReliabilityBin(int rows, double predicted, double observed) {}

  /** Ranks rows by the probability of one class. */
  public static Ranking ofClass(List<JudgedClass> judged, String name) {
    String key = Classes.key(name);
    return new Ranking(
        judged.stream()
            .map(
                row ->
                    new Forecast(
                        row.said().probability(name), Classes.key(row.truth()).equals(key)))
            .toList());
  }

  /** Ranks rows by the probability of the class that was predicted. */
  static Ranking ofPredicted(List<JudgedClass> judged) {
    return new Ranking(
        judged.stream()
            .map(row -> new Forecast(row.said().probability(row.said().predicted()), row.correct()))
            .toList());
  }

  private Ranking(List<Forecast> forecasts) {
    List<Forecast> sorted = new ArrayList<>(forecasts);
    sorted.sort(Comparator.comparingDouble(Forecast::probability).reversed());
    rows = sorted.size();
    int happened = 0;
    for (int row = 0; row < rows; row++) {
      double probability = sorted.get(row).probability;
      happened += sorted.get(row).happened ? 1 : 0;
      if (row + 1 == rows || sorted.get(row + 1).probability < probability) {
        cutoffs.add(new Cutoff(probability, row + 1, happened));
      }
    }
    events = happened;
  }

  public List<Cutoff> cutoffs() {
    return List.copyOf(cutoffs);
  }

  /** Returns the rows whose probability is at least this. */
  public Cutoff at(double threshold) {
    Cutoff last =
        cutoffs.stream()
            .takeWhile(cutoff -> cutoff.threshold >= threshold)
            .reduce(new Cutoff(1, 0, 0), (higher, lower) -> lower);
    return new Cutoff(threshold, last.rows, last.events);
  }

  public double recall(Cutoff cutoff) {
    return (double) cutoff.events / events;
  }

  /** Returns the share of rows with the event, which is the average precision of a blind guess. */
  public double baseRate() {
    return (double) events / rows;
  }

  /** Returns the chance that a row with the event ranks above one without; NaN if all are alike. */
  public double auc() {
    double pairs = 0;
    Cutoff before = new Cutoff(1, 0, 0);
    for (Cutoff next : cutoffs) {
      int others = next.rows - next.events - (before.rows - before.events);
      pairs += others * (before.events + next.events) / 2.0;
      before = next;
    }
    return pairs / events / (rows - events);
  }

  /** Returns the mean, over the events, of the precision at their probability. */
  public double averagePrecision() {
    double sum = 0;
    int found = 0;
    for (Cutoff cutoff : cutoffs) {
      sum += (cutoff.events - found) * cutoff.precision();
      found = cutoff.events;
    }
    return sum / events;
  }

  /** Returns the rows in ten bins of like size, or fewer where probabilities are equal. */
  public List<ReliabilityBin> reliability() {
    List<ReliabilityBin> bins = new ArrayList<>();
    Cutoff start = new Cutoff(1, 0, 0);
    Cutoff before = start;
    double sum = 0;
    for (Cutoff next : cutoffs) {
      sum += next.threshold * (next.rows - before.rows);
      before = next;
      if ((long) next.rows * BINS / rows > (long) start.rows * BINS / rows) {
        int size = next.rows - start.rows;
        bins.add(
            new ReliabilityBin(size, sum / size, (double) (next.events - start.events) / size));
        start = next;
        sum = 0;
      }
    }
    return bins;
  }

  /** Returns the mean distance between a bin's probability and its share of events. */
  public double calibrationError() {
    return reliability().stream()
            .mapToDouble(bin -> bin.rows * Math.abs(bin.predicted - bin.observed))
            .sum()
        / rows;
  }
}
