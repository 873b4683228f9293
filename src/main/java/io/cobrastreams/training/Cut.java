package io.cobrastreams.training;

import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.schema.VectorLayout;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.encoding.EncodedColumns;
import io.cobrastreams.machine.encoding.TermEncoding;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.training.rows.Draw;
import io.cobrastreams.training.rows.Duplicates;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.Strata;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One division of the rows into those that fit the machines, D_k, and those that fill the matrix,
 * D_ℓ. Under cross-fitting D_k is all rows, and a further fit for each fold makes the matrix.
 *
 * @param examples the rows of {@code all}
 * @param judged the rows of {@code all} that fill the matrix, in its order
 * @param encodings null unless the features give terms
 */
record Cut(
    List<Example> examples,
    Dataset all,
    Dataset fitting,
    Dataset retained,
    int[] judged,
    boolean crossFitted,
    long seed,
    @Nullable FoldEncodings encodings) {
  private static final int LEAST_IN_A_PART = 10;
  private static final int ROWS_TO_SHUFFLE = 400;

  /** Shuffles and divides a sample as the settings ask. */
  static Cut of(TrainingSet sample, TrainingSettings settings, long seed) {
    Cut cut = divided(sample, settings, seed);
    VectorLayout layout = sample.schema().layout();
    return layout.sources().isEmpty()
        ? cut
        : new Cut(
            cut.examples,
            cut.all,
            cut.fitting,
            cut.retained,
            cut.judged,
            cut.crossFitted,
            seed,
            new FoldEncodings(cut.fitting, layout));
  }

  private static Cut divided(TrainingSet sample, TrainingSettings settings, long seed) {
    Random random = new Random(seed);
    HistorySpec historySpec = sample.historySpec();
    boolean groupCopies = settings.preset != TrainingSettings.Preset.PAPER && historySpec == null;
    List<List<Example>> groups =
        groupCopies ? Duplicates.grouped(sample.examples()) : Duplicates.apart(sample.examples());
    Collections.shuffle(groups, random);
    if (sample.label().classes() != null) {
      groups = Strata.deal(groups, Dataset.RANDOM_FOLDS, random);
    }
    List<Example> examples = groups.stream().flatMap(List::stream).toList();
    Dataset all = dataset(examples, groups, sample.schema().layout(), sample.scaling());
    if (historySpec != null) {
      return inTime(examples, all, historySpec, settings, random, seed);
    }
    if (!settings.learns() || !settings.cutsRows()) {
      return new Cut(
          examples,
          all,
          all,
          all,
          IntStream.range(0, all.rows()).toArray(),
          settings.learns(),
          seed,
          null);
    }
    int least = Math.min(LEAST_IN_A_PART, groups.size() / 2);
    int firstRetained =
        Math.max(
            least, Math.min(all.groups()[border(all, settings, random)], groups.size() - least));
    IntPredicate fits = row -> all.groups()[row] < firstRetained;
    return judging(examples, all, all.where(fits), fits.negate(), false, seed);
  }

  /** Judges on newer rows than the machines have seen, with the label's delay between them. */
  private static Cut inTime(
      List<Example> examples,
      Dataset rows,
      HistorySpec spec,
      TrainingSettings settings,
      Random random,
      long seed) {
    TimeSpec timeline = spec.timeline();
    long[] times = examples.stream().mapToLong(Example::time).toArray();
    ForwardFolds folds =
        Draw.folds(spec, examples.stream().map(Example::place).toList())
            .orElseThrow(() -> tooShort(times, timeline));
    Dataset all = rows.foldedBy(folds);
    if (!settings.cutsRows()) {
      IntPredicate tested =
          row -> IntStream.range(0, folds.count()).anyMatch(fold -> folds.tests(fold, row));
      return judging(examples, all, all, tested, true, seed);
    }
    long start = LongStream.of(times).sorted().toArray()[border(all, settings, random)];
    Dataset fitting = all.where(row -> times[row] <= start - timeline.delayMillis());
    if (fitting.rows() < LEAST_IN_A_PART) {
      throw tooShort(times, timeline);
    }
    return judging(examples, all, fitting, row -> times[row] >= start, false, seed);
  }

  private static Cut judging(
      List<Example> examples,
      Dataset all,
      Dataset fitting,
      IntPredicate judges,
      boolean crossFitted,
      long seed) {
    int[] judged = IntStream.range(0, all.rows()).filter(judges).toArray();
    return new Cut(examples, all, fitting, all.where(judges), judged, crossFitted, seed, null);
  }

  /** Returns the place of the first row of D_ℓ. */
  private static int border(Dataset all, TrainingSettings settings, Random random) {
    int rows = all.rows();
    return Math.min(
        rows - 1,
        settings.randomCut
            ? random.nextInt(LEAST_IN_A_PART, rows - LEAST_IN_A_PART + 1)
            : (int) (settings.cut.orElse(0.5) * rows));
  }

  private static CobraException tooShort(long[] times, TimeSpec timeline) {
    var range = LongStream.of(times).summaryStatistics();
    return new CobraException(
        ("The rows run from %s to %s. That is too short to test a model forward in time: it needs 10 rows"
                + " whose labels are known before the newest rows begin. Check --time %s and --label-delay, or add older rows.")
            .formatted(
                Instant.ofEpochMilli(range.getMin()),
                Instant.ofEpochMilli(range.getMax()),
                Cells.quote(timeline.time())));
  }

  /** Returns how many fits each machine takes. They are independent, so they can run at once. */
  int fits() {
    return crossFitted ? all.folds().count() + 1 : 1;
  }

  /** Returns the same division for each indicator of some classes, with encodings of its own. */
  List<Cut> byIndicator(Indicators indicators, VectorLayout layout) {
    return IntStream.range(0, indicators.count())
        .mapToObj(
            i -> {
              UnaryOperator<Dataset> relabel =
                  rows -> rows.labelled(indicators.values(i, rows.labels()));
              Dataset fits = relabel.apply(fitting);
              return new Cut(
                  examples,
                  relabel.apply(all),
                  fits,
                  relabel.apply(retained),
                  judged,
                  crossFitted,
                  seed,
                  encodings == null ? null : new FoldEncodings(fits, layout));
            })
        .toList();
  }

  /** Returns the same division with only the later rows in its matrix. */
  Cut judgingAfter(long time) {
    IntPredicate stays =
        row -> examples.get(row).time() > time && Arrays.binarySearch(judged, row) >= 0;
    int[] later = Arrays.stream(judged).filter(stays).toArray();
    return new Cut(examples, all, fitting, all.where(stays), later, crossFitted, seed, encodings);
  }

  /** Returns the places of the matrix's rows from the oldest to the newest. */
  int[] inOrderOfTime() {
    return IntStream.range(0, judged.length)
        .boxed()
        .sorted(Comparator.comparingLong(place -> example(place).time()))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** Returns how many folds' machines outlive their fit, to measure importance on their rows. */
  int foldsKept() {
    int folds = all.folds().count();
    return Math.min(folds, 1 + (ROWS_TO_SHUFFLE * folds - 1) / judged.length);
  }

  /** Returns the training row behind a row of the matrix. */
  Example example(int place) {
    return examples.get(judged[place]);
  }

  /** Does what a learner's fits on this cut share. */
  CrossFit prepare(Learner learner) {
    Dataset rows = encodings == null ? fitting : encodings.encodedRows();
    CrossFit fits =
        crossFitted ? learner.crossFit(rows, seed) : CrossFit.apart(learner, rows, seed);
    return encodings == null ? fits : encodings.withinFolds(fits, seed);
  }

  /** Returns the encoding that the serving machines need, if any. */
  @Nullable TermEncoding encoding() {
    return encodings == null ? null : encodings.serving();
  }

  /** Returns the rows of the matrix such that repeats, and only those, are equal. */
  Dataset retainedByIdentity() {
    TermEncoding encoding = encoding();
    return encoding == null
        ? retained
        : Dataset.ofRows(
            IntStream.range(0, retained.rows())
                .mapToObj(row -> encoding.identity(retained.vector(row)))
                .toArray(double[][]::new),
            retained.labels());
  }

  /** Returns the rows of the matrix as the serving machines would be given them. */
  Dataset retainedAsServed() {
    return encodings == null
        ? retained
        : EncodedColumns.of(encodings.serving(), retained).fill(retained);
  }

  /** Fits the machine that will serve. Without cross-fitting, it also fills its matrix column. */
  Machine fitFinal(CrossFit fits, double[] column) {
    Machine machine = fits.whole();
    if (!crossFitted) {
      System.arraycopy(retainedAsServed().outputs(machine), 0, column, 0, column.length);
    }
    return machine;
  }

  /**
   * Fills one fold's rows of a matrix column from a machine that has not seen them, and returns it.
   */
  Machine fitFold(CrossFit fits, int fold, double[] column) {
    Machine machine = fits.forFold(fold);
    for (int place = 0; place < judged.length; place++) {
      if (all.folds().tests(fold, judged[place])) {
        Learner.stopIfCancelled();
        column[place] = machine.predict(all.vector(judged[place]));
      }
    }
    return machine;
  }

  private static Dataset dataset(
      List<Example> rows, List<List<Example>> groups, VectorLayout layout, Scaling scaling) {
    double[][] vectors =
        rows.stream().map(Example::features).map(scaling::apply).toArray(double[][]::new);
    boolean terms = !layout.sources().isEmpty();
    return Dataset.ofRows(
            terms
                ? Arrays.stream(vectors)
                    .map(vector -> Arrays.copyOf(vector, layout.width()))
                    .toArray(double[][]::new)
                : vectors,
            rows.stream().mapToDouble(row -> scaling.target(row.features(), row.label())).toArray())
        .grouped(
            IntStream.range(0, groups.size())
                .flatMap(group -> groups.get(group).stream().mapToInt(example -> group))
                .toArray())
        .withTerms(terms ? vectors : new double[0][]);
  }
}
