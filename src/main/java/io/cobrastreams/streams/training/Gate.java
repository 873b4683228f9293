package io.cobrastreams.streams.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.catalog.Chunks;
import io.cobrastreams.streams.catalog.Served;
import io.cobrastreams.streams.catalog.Verdict;
import io.cobrastreams.training.Trainer;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Holds back a new model that is clearly worse than the serving one.
 *
 * <p>The candidate was fitted on the whole sample, so no row can test it. A probe stands in for it:
 * the same fit without some of the rows that came after the serving model. On those rows neither
 * has an advantage, and as the probe has seen the other new rows, it wins if the world has changed.
 *
 * <p>New rows with senseless labels defeat both models alike. So a candidate that gains nothing on
 * the new rows is also held if it has become much worse on the old ones.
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
  Verdict judge(CobraModel candidate, List<SampleStore.Entry> sample, List<Row> rows) {
    String label = candidate.schema().label();
    if (!Names.key(label).equals(Names.key(incumbent.model().schema().label()))) {
      return new Verdict(true, "Model " + incumbent.version() + " predicts another label.");
    }
    long[] contents = contents(sample);
    NavigableMap<Long, Row> old = new TreeMap<>();
    NavigableMap<Long, Row> fresh = new TreeMap<>();
    for (int i = 0; i < contents.length; i++) { // oldest first
      if (sample.get(i).timestamp() <= incumbent.newestRow()) {
        old.put(contents[i], rows.get(i));
      } else if (!old.containsKey(contents[i])) {
        fresh.put(contents[i], rows.get(i));
      }
    }
    boolean suspect = isFarAboveIncumbent(candidate.report().error());
    keepForTest(fresh, Math.min(fresh.size() / 2, rows.size() / 5));
    keepForTest(old, suspect ? old.size() / 10 : 0);
    Verdict byOwnErrors =
        verdict(
            suspect,
            candidate.report().error(),
            incumbent.model().report().error(),
            "each by its own validation, as too few rows are new");
    if (fresh.size() < FEWEST_TEST_ROWS) {
      return byOwnErrors;
    }
    List<Row> rest =
        IntStream.range(0, rows.size())
            .filter(i -> !fresh.containsKey(contents[i]) && !old.containsKey(contents[i]))
            .mapToObj(rows::get)
            .toList();
    try {
      return compare(trainer.train(rest), fresh.values(), old.values());
    } catch (CobraException tooLittleLeft) {
      return byOwnErrors;
    }
  }

  /** Rows go by a hash of their content, since a copy of a fitted row would be no test. */
  private static long[] contents(List<SampleStore.Entry> sample) {
    MessageDigest digest = Chunks.sha256();
    return sample.stream()
        .mapToLong(entry -> ByteBuffer.wrap(digest.digest(entry.row())).getLong())
        .toArray();
  }

  private static void keepForTest(NavigableMap<Long, Row> rows, int count) {
    while (rows.size() > Math.min(count, MOST_TEST_ROWS)) {
      rows.pollLastEntry();
    }
  }

  private Verdict compare(CobraModel probe, Collection<Row> fresh, Collection<Row> old) {
    List<Misses> onFresh = misses(probe, fresh);
    if (onFresh.size() < Math.max(FEWEST_TEST_ROWS, fresh.size() / 2)) {
      return new Verdict(true, "Model " + incumbent.version() + " cannot score the new rows.");
    }
    double ours = meanSquare(onFresh, Misses::ours);
    double theirs = meanSquare(onFresh, Misses::theirs);
    double excess = standardizedExcess(onFresh);
    boolean worse = ours > (1 + tolerance) * theirs && excess > STANDARD_ERRORS;
    boolean better = excess < -STANDARD_ERRORS;

    List<Misses> onOld = misses(probe, old);
    if (!worse
        && !better
        && onOld.size() >= FEWEST_TEST_ROWS
        && isFarAboveIncumbent(meanSquare(onOld, Misses::ours))) {
      return verdict(
          true,
          meanSquare(onOld, Misses::ours),
          incumbent.model().report().error(),
          "each on older rows left out of its fit, and no better on the new rows");
    }
    return verdict(
        worse, ours, theirs, "on " + onFresh.size() + " rows that neither was fitted on");
  }

  private List<Misses> misses(CobraModel probe, Collection<Row> rows) {
    List<Misses> misses = new ArrayList<>();
    for (Row row : rows) {
      try {
        double truth = Trainer.labelOf(row, probe.schema().label());
        misses.add(
            new Misses(
                Math.abs(probe.predict(row).value() - truth),
                Math.abs(incumbent.model().predict(row).value() - truth)));
      } catch (BadRecordException unusable) {
        // Only a row that both can score compares them.
      }
    }
    return misses;
  }

  private boolean isFarAboveIncumbent(double error) {
    return error > UNPAIRED_FACTOR * (1 + tolerance) * incumbent.model().report().error();
  }

  /** A paired t, on absolute errors: a few huge squares would swamp their own evidence. */
  private static double standardizedExcess(List<Misses> misses) {
    double[] gaps = misses.stream().mapToDouble(pair -> pair.ours() - pair.theirs()).toArray();
    double mean = Arrays.stream(gaps).average().orElseThrow();
    double variance = Arrays.stream(gaps).map(gap -> square(gap - mean)).sum() / (gaps.length - 1);
    return mean / Math.sqrt(variance / gaps.length);
  }

  private static double meanSquare(List<Misses> misses, ToDoubleFunction<Misses> whose) {
    return misses.stream().mapToDouble(whose).map(Gate::square).average().orElseThrow();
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

  /** The absolute errors of the probe and the serving model on one row. */
  private record Misses(double ours, double theirs) {}
}
