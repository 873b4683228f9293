package io.cobrastreams.training;

import io.cobrastreams.activity.Signal;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.LogLoss;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.tree.Boosting;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.training.rows.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Tells, by small boosted models and forward folds, what some further columns are worth. */
final class QuickTrial {
  private static final Boosting.Shape QUICK = new Boosting.Shape(12, 5, 5, 8, 0.1, 80, 0.3);

  private final ForwardFolds folds;
  private final double[][] base;
  private final List<double[]> labels;
  private final boolean classes;
  private final Learner learner;

  /** One model, and the rows that it is judged on. */
  private record Judged(Machine machine, int[] rows, double[] labels) {}

  private QuickTrial(
      ForwardFolds folds,
      double[][] base,
      List<double[]> labels,
      boolean classes,
      Learner learner) {
    this.folds = folds;
    this.base = base;
    this.labels = labels;
    this.classes = classes;
    this.learner = learner;
  }

  /** Takes rows in the order of time. */
  static QuickTrial of(
      List<Example> rows,
      ForwardFolds folds,
      FeatureSchema schema,
      HistorySpec spec,
      List<Signal.Target> targets,
      TrainingSettings settings) {
    boolean classes = spec.timeline().classes() != null;
    Scaling scaling = ScalingChoice.of(rows, schema, spec, settings);
    double[][] base =
        rows.stream()
            .map(row -> Arrays.copyOf(scaling.apply(row.features()), schema.learnedWidth()))
            .toArray(double[][]::new);
    List<double[]> labels =
        targets.stream()
            .map(
                target ->
                    rows.stream()
                        .mapToDouble(row -> target.of(scaling.target(row.features(), row.label())))
                        .toArray())
            .toList();
    Learner learner =
        classes
            ? (data, seed) -> Boosting.fitLogOdds(data, QUICK, seed)
            : new HistoryLearners(spec.features(), schema)
                .of("boosting-level", () -> (data, seed) -> Boosting.fit(data, QUICK, seed));
    return new QuickTrial(folds, base, labels, classes, learner);
  }

  /** Returns this trial with some of the rows' own columns blank. */
  QuickTrial without(List<Integer> places) {
    double[][] fewer = with(List.of());
    Arrays.stream(fewer).forEach(row -> places.forEach(place -> row[place] = 0));
    return new QuickTrial(folds, fewer, labels, classes, learner);
  }

  /** Returns the loss of each row that is judged, in the order of time. */
  double[] losses(List<double[]> columns) {
    double[][] table = with(columns);
    double[] losses = new double[table.length];
    for (Judged fit : fit(table)) {
      Arrays.stream(fit.rows).forEach(row -> losses[row] += loss(fit, table[row], row));
    }
    return IntStream.range(0, losses.length)
        .filter(row -> IntStream.range(0, folds.count()).anyMatch(fold -> folds.tests(fold, row)))
        .mapToDouble(row -> losses[row])
        .toArray();
  }

  /**
   * Returns by how much the loss rises when each column is shuffled. For numbers a standard error
   * is taken off. For classes it is not, since what a rare class needs shows in only a handful of
   * rows.
   */
  double[] rises(List<double[]> columns) {
    double[][] table = with(columns);
    int start = base[0].length;
    List<double[][]> parts =
        fit(table).parallelStream()
            .map(
                fit -> {
                  double[][] sums = new double[2][columns.size()];
                  SplittableRandom random = new SplittableRandom(fit.rows.length);
                  for (int row : fit.rows) {
                    double[] vector = table[row].clone();
                    double plain = loss(fit, vector, row);
                    for (int column = 0; column < columns.size(); column++) {
                      vector[start + column] =
                          columns.get(column)[fit.rows[random.nextInt(fit.rows.length)]];
                      double rise = loss(fit, vector, row) - plain;
                      vector[start + column] = table[row][start + column];
                      sums[0][column] += rise;
                      sums[1][column] += rise * rise;
                    }
                  }
                  return sums;
                })
            .toList();
    return IntStream.range(0, columns.size())
        .mapToDouble(
            column ->
                parts.stream().mapToDouble(sums -> sums[0][column]).sum()
                    - (classes
                        ? 0
                        : Math.sqrt(parts.stream().mapToDouble(sums -> sums[1][column]).sum())))
        .toArray();
  }

  private List<Judged> fit(double[][] table) {
    List<Judged> fits = new ArrayList<>();
    for (double[] target : labels) {
      Dataset all = Dataset.ofRows(table, target).foldedBy(folds);
      IntStream.range(0, folds.count())
          .parallel()
          .mapToObj(
              fold ->
                  new Judged(
                      learner.fit(all.where(row -> folds.trains(fold, row)), 1),
                      IntStream.range(0, table.length)
                          .filter(row -> folds.tests(fold, row))
                          .toArray(),
                      target))
          .forEachOrdered(fits::add);
      Learner.stopIfCancelled();
    }
    return fits;
  }

  private double loss(Judged fit, double[] vector, int row) {
    double output = fit.machine.predict(vector);
    double miss = output - fit.labels[row];
    return classes ? LogLoss.of(output, fit.labels[row]) : miss * miss;
  }

  private double[][] with(List<double[]> columns) {
    double[][] table = new double[base.length][];
    for (int row = 0; row < table.length; row++) {
      table[row] = Arrays.copyOf(base[row], base[row].length + columns.size());
      for (int column = 0; column < columns.size(); column++) {
        table[row][base[row].length + column] = columns.get(column)[row];
      }
    }
    return table;
  }
}
