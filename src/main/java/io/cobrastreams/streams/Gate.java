package io.cobrastreams.streams;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.Trainer;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Holds back a new model that is clearly worse than the serving one.
 *
 * <p>The candidate was fitted on the whole sample, so no row can test it. A probe stands in for it:
 * the same fit without some of the rows that came after the serving model. On those rows neither
 * has an advantage, and as the probe has seen the other new rows, it wins if the world has changed.
 */
final class Gate {
  private static final int FEWEST_TEST_ROWS = 10;
  private static final int MOST_TEST_ROWS = 2000;
  private static final double STANDARD_ERRORS = 2;

  // Errors from two different samples are a coarser guide than errors on the same rows.
  private static final double UNPAIRED_FACTOR = 2;

  private final Trainer trainer;
  private final double tolerance;
  private final Served incumbent;

  Gate(Trainer trainer, double tolerance, Served incumbent) {
    this.trainer = trainer;
    this.tolerance = tolerance;
    this.incumbent = incumbent;
  }

  /** Judges a candidate that was fitted on {@code rows}, the decoded {@code sample}. */
  Verdict judge(CobraModel candidate, List<Sample.Entry> sample, List<Row> rows) {
    String label = candidate.schema().label();
    if (!Names.key(label).equals(Names.key(incumbent.model().schema().label()))) {
      return new Verdict(true, "Model " + incumbent.version() + " predicts another label.");
    }
    // Rows go by their content, since a copy of a fitted row would be no test.
    MessageDigest digest = Chunks.sha256();
    long[] contents =
        sample.stream()
            .mapToLong(entry -> ByteBuffer.wrap(digest.digest(entry.row())).getLong())
            .toArray();
    SortedMap<Long, Row> tests = testRows(sample, rows, contents);
    if (tests.size() < FEWEST_TEST_ROWS) {
      return compareOwnErrors(candidate);
    }
    CobraModel probe;
    try {
      probe =
          trainer.train(
              IntStream.range(0, rows.size())
                  .filter(i -> !tests.containsKey(contents[i]))
                  .mapToObj(rows::get)
                  .toList());
    } catch (CobraException tooLittleLeft) {
      return compareOwnErrors(candidate);
    }
    return compare(probe, List.copyOf(tests.values()), label);
  }

  /** Picks up to half of the new rows, and up to a fifth of all, in the order of their hashes. */
  private SortedMap<Long, Row> testRows(
      List<Sample.Entry> sample, List<Row> rows, long[] contents) {
    Set<Long> old = new HashSet<>();
    TreeMap<Long, Row> fresh = new TreeMap<>();
    for (int i = 0; i < contents.length; i++) { // oldest first
      if (sample.get(i).timestamp() <= incumbent.newestRow()) {
        old.add(contents[i]);
      } else if (!old.contains(contents[i])) {
        fresh.put(contents[i], rows.get(i));
      }
    }
    int wanted = Math.min(MOST_TEST_ROWS, Math.min(fresh.size() / 2, rows.size() / 5));
    while (fresh.size() > wanted) {
      fresh.pollLastEntry();
    }
    return fresh;
  }

  private Verdict compare(CobraModel probe, List<Row> tests, String label) {
    List<Losses> losses = new ArrayList<>();
    for (Row row : tests) {
      try {
        double truth = Trainer.labelOf(row, label);
        losses.add(
            new Losses(
                square(probe.predict(row).value() - truth),
                square(incumbent.model().predict(row).value() - truth)));
      } catch (BadRecordException unusable) {
        continue; // Only a row that both can score compares them.
      }
    }
    if (losses.size() < Math.max(FEWEST_TEST_ROWS, tests.size() / 2)) {
      return new Verdict(true, "Model " + incumbent.version() + " cannot score the new rows.");
    }
    double ours = losses.stream().mapToDouble(Losses::ours).average().orElseThrow();
    double theirs = losses.stream().mapToDouble(Losses::theirs).average().orElseThrow();
    boolean worse = ours > (1 + tolerance) * theirs && isBeyondChance(losses);
    return verdict(worse, ours, theirs, "on " + losses.size() + " rows that neither was fitted on");
  }

  /** A paired test, on absolute errors: a few huge squares would swamp their own evidence. */
  private static boolean isBeyondChance(List<Losses> losses) {
    double[] gaps =
        losses.stream()
            .mapToDouble(pair -> Math.sqrt(pair.ours()) - Math.sqrt(pair.theirs()))
            .toArray();
    double mean = Arrays.stream(gaps).average().orElseThrow();
    double variance = Arrays.stream(gaps).map(gap -> square(gap - mean)).sum() / (gaps.length - 1);
    return mean > STANDARD_ERRORS * Math.sqrt(variance / gaps.length);
  }

  private Verdict compareOwnErrors(CobraModel candidate) {
    double ours = candidate.report().error();
    double theirs = incumbent.model().report().error();
    boolean worse = ours > UNPAIRED_FACTOR * (1 + tolerance) * theirs;
    return verdict(worse, ours, theirs, "each by its own validation, as too few rows are new");
  }

  private Verdict verdict(boolean worse, double ours, double theirs, String how) {
    return new Verdict(
        !worse,
        String.format(
            Locale.ROOT,
            "%s %.4g against model %d's %.4g, %s.",
            worse ? "Clearly worse: mean squared error" : "Mean squared error",
            ours,
            incumbent.version(),
            theirs,
            how));
  }

  private static double square(double value) {
    return value * value;
  }

  /** The squared errors of the probe and the serving model on one row. */
  private record Losses(double ours, double theirs) {}
}
