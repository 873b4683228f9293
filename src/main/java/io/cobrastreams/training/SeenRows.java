package io.cobrastreams.training;

import io.cobrastreams.consensus.Blend;
import io.cobrastreams.consensus.Matrix;
import io.cobrastreams.consensus.classes.Indicators;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.machine.kernel.KernelRegression;
import io.cobrastreams.machine.linear.Ridge;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.Memorizing;
import io.cobrastreams.training.rows.Sampling;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps imported machines from earning weight on rows that they were fitted on. Under time those
 * rows leave the matrix, and a machine with too few others sits the fit out. Without time nothing
 * tells one seen row from the rest, so a machine that has seen many sits it out.
 */
final class SeenRows {
  private static final int ROWS_TO_TEST = 3000;
  private static final int CLASSES_TO_TEST = 4;

  /** A matrix of fewer rows would cost our own machines more than an imported one brings. */
  private static final int ENOUGH_UNSEEN = 200;

  /** Rows close in time share their noise, so whole stretches of them are held out. */
  private static final int STRETCHES = 10;

  private static final long ALL = Long.MAX_VALUE;
  private static final long NONE = Long.MIN_VALUE;

  private final TrainingSet sample;
  private final List<Example> rows;
  private final int indicators;

  /** For each row, the labels that are tested: the number, or some classes' indicators. */
  private final double[] labels;

  private double @Nullable [] honest;

  private SeenRows(TrainingSet sample, Cut cut) {
    this.sample = sample;
    Set<Row> sources = Collections.newSetFromMap(new IdentityHashMap<>());
    rows =
        Sampling.evenly(
            Arrays.stream(cut.inOrderOfTime())
                .mapToObj(cut::example)
                .filter(example -> sources.add(example.source()))
                .toList(),
            ROWS_TO_TEST);
    Classes classes = sample.label().classes();
    indicators =
        classes == null ? 1 : Math.min(CLASSES_TO_TEST, new Indicators(classes.size()).count());
    double[] plain = rows.stream().mapToDouble(Example::label).toArray();
    labels =
        interleaved(i -> classes == null ? plain : new Indicators(classes.size()).values(i, plain));
  }

  /**
   * Returns the cuts less the rows that an imported machine has seen. A machine that is to sit out
   * gets a learner that fails with the reason.
   */
  static List<Cut> keptFrom(List<Cut> cuts, Map<String, Learner> learners, TrainingSet sample) {
    List<ImportedFile> files = ImportedFile.in(sample.schema());
    if (files.isEmpty()) {
      return cuts;
    }
    SeenRows tests = new SeenRows(sample, cuts.get(0));
    long last = NONE;
    for (int file = 0; file < files.size(); file++) {
      String name = files.get(file).name();
      OptionalLong said = SeenClaim.until(name, sample.historySpec());
      long until = said.isPresent() ? said.getAsLong() : tests.seenUntil(file);
      if (!cuts.stream().allMatch(cut -> hasEnoughAfter(until, cut))) {
        learners.put(name, sittingOut(said.isPresent()));
        continue;
      }
      last = Math.max(last, until);
      if (said.isEmpty() && until != NONE) {
        sample
            .warnings()
            .add(
                "The machine %s does clearly better up to %s than later, as if it was fitted on those rows. Only later rows judge the machines."
                    .formatted(Cells.quote(name), Instant.ofEpochMilli(until)));
      }
    }
    long start = last;
    return cuts.stream().map(cut -> start == NONE ? cut : cut.judgingAfter(start)).toList();
  }

  private static boolean hasEnoughAfter(long time, Cut cut) {
    int judged = cut.judged().length;
    return IntStream.range(0, judged).filter(place -> cut.example(place).time() > time).count()
        >= Math.min(ENOUGH_UNSEEN, (judged + 1) / 2);
  }

  private static Learner sittingOut(boolean said) {
    return (data, seed) -> {
      throw new CobraException(
          said
              ? "too few rows are newer than those that it was fitted on"
              : "it seems to have been fitted on these rows, where it would earn too much weight. Train on rows that it has not seen, or if it has seen none, add @none to its path");
    };
  }

  /** Returns the time of the last row that a file seems to have seen. */
  private long seenUntil(int file) {
    FeatureSchema schema = sample.schema();
    int place = schema.layout().computedOffset() + schema.computed().offset(file);
    DoubleUnaryOperator asLabel =
        sample.label().classes() == null ? value -> value : odds -> 1 / (1 + StrictMath.exp(-odds));
    double[] outputs =
        interleaved(
            i ->
                rows.stream().mapToDouble(row -> row.features()[place + i]).map(asLabel).toArray());
    Memorizing evidence = new Memorizing(labels, outputs, honest());
    int start = sample.historySpec() == null ? 0 : evidence.lastWorsening();
    if (evidence.from(start).shows()) {
      return ALL;
    }
    return start == 0 ? NONE : rows.get((start - 1) / indicators).time();
  }

  /** Predicts each label from the others' cells. History is left out, as a file has none. */
  private double[] honest() {
    if (honest == null) {
      int width = Math.max(1, sample.schema().derivedOffset());
      List<Integer> order = new ArrayList<>(IntStream.range(0, rows.size()).boxed().toList());
      Collections.shuffle(order, new Random(0));
      double[][] cells =
          order.stream()
              .map(row -> Arrays.copyOf(rows.get(row).features(), width))
              .toArray(double[][]::new);
      int[] folds =
          order.stream()
              .mapToInt(row -> row * STRETCHES / rows.size() % Dataset.RANDOM_FOLDS)
              .toArray();
      honest =
          interleaved(
              i -> {
                double[] own =
                    order.stream().mapToDouble(row -> labels[row * indicators + i]).toArray();
                double[] shuffled = crossFitted(Dataset.ofRows(cells, own), folds);
                double[] inOrder = new double[shuffled.length];
                IntStream.range(0, order.size())
                    .forEach(at -> inOrder[order.get(at)] = shuffled[at]);
                return inOrder;
              });
    }
    return honest;
  }

  private static double[] crossFitted(Dataset data, int[] folds) {
    List<Learner> learners = List.of(new Ridge(true), new Boosting(), new KernelRegression());
    double[][] columns = new double[learners.size()][data.rows()];
    for (int m = 0; m < columns.length; m++) {
      CrossFit fits = learners.get(m).crossFit(data, 0);
      for (int fold = 0; fold < Dataset.RANDOM_FOLDS; fold++) {
        int held = fold;
        Machine machine = fits.like(data.where(row -> folds[row] != held), fold);
        for (int row = 0; row < data.rows(); row++) {
          if (folds[row] == fold) {
            columns[m][row] = machine.predict(data.row(row));
          }
        }
      }
    }
    Matrix matrix = new Matrix(columns, data.labels());
    return Blend.fit(matrix).ofRows(matrix);
  }

  /** Puts each indicator's column together, row by row. */
  private double[] interleaved(IntFunction<double[]> ofIndicator) {
    double[][] columns =
        IntStream.range(0, indicators).mapToObj(ofIndicator).toArray(double[][]::new);
    double[] all = new double[rows.size() * indicators];
    Arrays.setAll(all, at -> columns[at % indicators][at / indicators]);
    return all;
  }
}
