package io.cobrastreams.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One quantity, measured once in each round. */
record Series(double... values) {

  /** Measures each contestant once a round, in turns, so that a drift in speed hits all alike. */
  static List<Series> inTurns(int rounds, List<Callable<Double>> contestants) throws Exception {
    List<Series> all = new ArrayList<>();
    Stream.generate(() -> new Series(new double[rounds]))
        .limit(contestants.size())
        .forEach(all::add);
    for (int round = 0; round < rounds; round++) {
      for (int turn = 0; turn < contestants.size(); turn++) {
        int who = round % 2 == 0 ? turn : contestants.size() - 1 - turn;
        all.get(who).values[round] = contestants.get(who).call();
      }
      int done = round;
      System.err.printf(
          "round %d: %s%n", round + 1, all.stream().map(s -> spell(s.values[done])).toList());
    }
    return all;
  }

  static Series geometricMean(List<Series> all) {
    double[] means = new double[all.get(0).values().length];
    Arrays.setAll(
        means,
        round ->
            Math.exp(
                all.stream().mapToDouble(s -> Math.log(s.values()[round])).sum() / all.size()));
    return new Series(means);
  }

  /** Divides round by round. */
  Series over(Series other) {
    return new Series(
        IntStream.range(0, values.length).mapToDouble(i -> values[i] / other.values[i]).toArray());
  }

  double median() {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /** Writes the median and the range. */
  String spread() {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    String range = " (" + spell(sorted[0]) + "–" + spell(sorted[sorted.length - 1]) + ")";
    return spell(median()) + (sorted.length > 1 ? range : "");
  }

  /** Writes three significant digits. */
  static String spell(double number) {
    BigDecimal rounded = new BigDecimal(number).round(new MathContext(3));
    return String.format(Locale.ROOT, "%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }
}
