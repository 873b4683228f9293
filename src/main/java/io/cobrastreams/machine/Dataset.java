package io.cobrastreams.machine;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Labelled vectors, by column, in random order.
 *
 * <p>Duplicates of one row are adjacent and form a group. No split parts a group, so no machine is
 * ever judged on a row that it was fitted on.
 */
public final class Dataset {
  /** Unless rows have another plan, a group is judged by the fold of its number modulo this. */
  public static final int RANDOM_FOLDS = 5;

  /** A fold judges on about one part in this many of the rows. */
  private static final int PARTS = 5;

  /** With this many rows to judge by, more validation folds cost more than they tell. */
  private static final int ENOUGH_TO_VALIDATE = 400;

  private final double[][] columns;
  private final double[] labels;
  private final int[] groups;
  private final Folds folds;

  /** Each row's vector with its terms, or none if the rows have no terms. */
  private final double[][] vectors;

  /** Rows to fit on, and other rows to judge the fit by. */
  public record Split(Dataset train, Dataset test) {}

  /** Takes the arrays as they are. Groups count up from 0. */
  public Dataset(double[][] columns, double[] labels, int[] groups) {
    this(columns, labels, groups, new RandomFolds(groups));
  }

  private Dataset(double[][] columns, double[] labels, int[] groups, Folds folds) {
    this(columns, labels, groups, folds, new double[0][]);
  }

  private Dataset(
      double[][] columns, double[] labels, int[] groups, Folds folds, double[][] vectors) {
    this.vectors = vectors;
    this.folds = folds;
    this.columns = columns;
    this.labels = labels;
    this.groups = groups;
  }

  /** Takes vectors that are each a group of their own. */
  public static Dataset ofRows(double[][] rows, double[] labels) {
    double[][] columns = new double[rows[0].length][rows.length];
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < columns.length; column++) {
        columns[column][row] = rows[row][column];
      }
    }
    return new Dataset(columns, labels, IntStream.range(0, rows.length).toArray());
  }

  public int rows() {
    return labels.length;
  }

  public int width() {
    return columns.length;
  }

  public double[] column(int column) {
    return columns[column];
  }

  public double[] labels() {
    return labels;
  }

  public int[] groups() {
    return groups;
  }

  /** Returns how many rows there are, not counting copies. */
  public int groupCount() {
    return groups[groups.length - 1] + 1;
  }

  /** Returns one row's vector. */
  public double[] row(int row) {
    double[] vector = new double[columns.length];
    Arrays.setAll(vector, column -> columns[column][row]);
    return vector;
  }

  /** Returns one row's vector as it was encoded, terms and all. */
  public double[] vector(int row) {
    return vectors.length == 0 ? row(row) : vectors[row];
  }

  /** Returns the same rows with their terms, which stay for as long as the columns do. */
  public Dataset withTerms(double[][] wholeVectors) {
    return new Dataset(columns, labels, groups, folds, wholeVectors);
  }

  /** Returns the same rows with only their first columns. */
  public Dataset narrowed(int width) {
    return new Dataset(Arrays.copyOf(columns, width), labels, groups, folds);
  }

  /** Returns the same rows, in the same folds, with other columns and labels. */
  public Dataset with(double[][] newColumns, double[] newLabels) {
    return new Dataset(newColumns, newLabels, groups, folds);
  }

  /** Returns the same rows with other labels. */
  public Dataset labelled(double[] newLabels) {
    return with(columns, newLabels).withTerms(vectors);
  }

  /** Returns the same rows under another plan of folds. */
  public Dataset foldedBy(Folds plan) {
    return new Dataset(columns, labels, groups, plan, vectors);
  }

  /** Returns the same rows in other groups. */
  public Dataset grouped(int[] newGroups) {
    return new Dataset(columns, labels, newGroups);
  }

  /** Returns some of the rows. */
  public Dataset where(IntPredicate keep) {
    int[] kept = IntStream.range(0, rows()).filter(keep).toArray();
    int[] keptGroups = new int[kept.length];
    for (int i = 1; i < kept.length; i++) {
      keptGroups[i] = keptGroups[i - 1] + (groups[kept[i]] == groups[kept[i - 1]] ? 0 : 1);
    }
    return new Dataset(
        Arrays.stream(columns).map(column -> pick(column, kept)).toArray(double[][]::new),
        pick(labels, kept),
        keptGroups,
        folds.keeping(kept, keptGroups),
        vectors.length == 0
            ? vectors
            : Arrays.stream(kept).mapToObj(row -> vectors[row]).toArray(double[][]::new));
  }

  /** Returns a random sample of at most this many rows. */
  public Dataset sample(int limit) {
    return rows() <= limit ? this : where(row -> row < limit);
  }

  /** Returns one row of each group. */
  public Dataset distinct() {
    return where(row -> row == 0 || groups[row] != groups[row - 1]);
  }

  /** Returns how rows are held out. */
  public Folds folds() {
    return folds;
  }

  /** Returns the splits to tune on: all folds of few rows, and fewer of many. */
  public List<Split> validation() {
    return IntStream.range(0, validationFolds()).mapToObj(this::split).toList();
  }

  /** Returns how many folds {@link #validation} holds out. */
  public int validationFolds() {
    return Math.min(folds.count(), (PARTS * ENOUGH_TO_VALIDATE + rows() - 1) / rows());
  }

  /** Holds out one fold. */
  public Split split(int fold) {
    return new Split(where(row -> folds.trains(fold, row)), where(row -> folds.tests(fold, row)));
  }

  /** Returns the candidate whose machines do best in validation; of equals, the first. */
  public <T> T tune(List<T> candidates, BiFunction<Dataset, T, Machine> fitter) {
    List<Split> splits = validation();
    double[] errors = new double[candidates.size()];
    for (int c = 0; c < errors.length; c++) {
      for (Split split : splits) {
        Learner.stopIfCancelled();
        errors[c] += split.test.squaredError(fitter.apply(split.train, candidates.get(c)));
      }
    }
    return candidates.get(indexOfLeast(errors));
  }

  /** Returns the index of the least error; of equals, the first. */
  public static int indexOfLeast(double[] errors) {
    return IntStream.range(0, errors.length)
        .boxed()
        .min(Comparator.comparingDouble(index -> errors[index]))
        .orElseThrow();
  }

  /** Returns a machine's output for every row. */
  public double[] outputs(Machine machine) {
    double[] outputs = new double[rows()];
    for (int row = 0; row < outputs.length; row++) {
      Learner.stopIfCancelled();
      outputs[row] = machine.predict(row(row));
    }
    return outputs;
  }

  /** Returns the sum of a machine's squared errors. */
  public double squaredError(Machine machine) {
    double[] outputs = outputs(machine);
    double sum = 0;
    for (int row = 0; row < outputs.length; row++) {
      sum += (outputs[row] - labels[row]) * (outputs[row] - labels[row]);
    }
    return sum;
  }

  /** Returns the projection that gives every column that varies mean 0 and deviation 1. */
  public Projection standardizing() {
    Moments[] all = Arrays.stream(columns).map(Moments::of).toArray(Moments[]::new);
    int[] varying = IntStream.range(0, width()).filter(c -> all[c].deviation() > 0).toArray();
    return new Projection(
        varying,
        Arrays.stream(varying).mapToDouble(c -> all[c].mean()).toArray(),
        Arrays.stream(varying).mapToDouble(c -> 1 / all[c].deviation()).toArray());
  }

  private static double[] pick(double[] values, int[] rows) {
    double[] picked = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      picked[i] = values[rows[i]];
    }
    return picked;
  }
}
