package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.schema.CategoryFeature;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.Algebra;
import io.cobrastreams.machine.Moments;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds columns that give the label away on their own, as a price with tax does the price. */
public final class Leaks {
  private static final int SAMPLE = 1000;

  /** The share of the label's variance, or of its ranks', that such a column leaves unexplained. */
  private static final double NEXT_TO_NOTHING = 0.001;

  /** Fewer rows than this can stand out in both the label and a column by chance. */
  private static final int LEAST_ODD_ROWS = 5;

  private Leaks() {}

  /** Returns the places of those features. A model's only feature is meant to tell the label. */
  public static List<Integer> among(FeatureSchema schema, List<Example> examples, boolean classes) {
    List<Example> sample = classes ? ofEveryClass(examples) : Sampling.evenly(examples, SAMPLE);
    int features = schema.features().size();
    // By row, since the schema remembers only the last row's names.
    int[][] cells =
        sample.stream()
            .map(
                row ->
                    IntStream.range(0, features).map(f -> schema.cell(row.source(), f)).toArray())
            .toArray(int[][]::new);
    return IntStream.range(0, features > 1 ? features : 0)
        .filter(f -> leaks(schema, f, sample, cells, classes))
        .boxed()
        .toList();
  }

  public static String warning(FeatureSchema schema, int place) {
    String column = Cells.quote(schema.features().get(place).name());
    return "%s alone gives the label away. If it is not known before the label is, the errors here are too good to be true: pass --ignore %s."
        .formatted(column, column);
  }

  /** An even sample of all rows would miss a rare class. */
  private static List<Example> ofEveryClass(List<Example> examples) {
    Collection<List<Example>> byClass =
        examples.stream()
            .collect(Collectors.groupingBy(Example::label, TreeMap::new, Collectors.toList()))
            .values();
    return byClass.stream()
        .flatMap(rows -> Sampling.evenly(rows, SAMPLE / byClass.size()).stream())
        .toList();
  }

  private static boolean leaks(
      FeatureSchema schema, int place, List<Example> sample, int[][] cells, boolean classes) {
    Feature feature = schema.features().get(place);
    if (schema.carried().contains(feature.name())) {
      return false;
    }
    int gap = feature.shares().size() - 1;
    int[] filled = new int[sample.size()];
    Arrays.setAll(
        filled, row -> feature.bin(sample.get(row).source(), cells[row][place]) == gap ? 0 : 1);
    // Only those who left have a date of leaving.
    if (classes && settles(filled, sample.stream().mapToDouble(Example::label).toArray())) {
      return true;
    }
    int[] rows = IntStream.range(0, sample.size()).filter(row -> filled[row] == 1).toArray();
    if (2 * rows.length < sample.size()) {
      return false;
    }
    double[] labels = Arrays.stream(rows).mapToDouble(row -> sample.get(row).label()).toArray();
    if (feature instanceof CategoryFeature category) {
      return settles(
          Arrays.stream(rows)
              .map(row -> category.place(sample.get(row).source(), cells[row][place]))
              .toArray(),
          labels);
    }
    if (feature.kind() != ColumnKind.NUMBER) {
      return false;
    }
    int column =
        feature.plainWidth() > 0
            ? schema.layout().plainOffset(place)
            : schema.layout().extraOffset(place);
    double[] values =
        Arrays.stream(rows).mapToDouble(row -> sample.get(row).features()[column]).toArray();
    // Classes are in the order of their names, which their codes need not follow.
    if (classes && distinct(values) <= distinct(labels)) {
      return settles(places(values), labels);
    }
    double correlation = Algebra.dot(ranks(values), ranks(labels)) / rows.length;
    return 1 - correlation * correlation < NEXT_TO_NOTHING;
  }

  /** Tells whether rows of one level have one label, where levels have rows enough to show it. */
  private static boolean settles(int[] levels, double[] labels) {
    double[] standard = Moments.of(labels).standardize(labels);
    Collection<Double> means =
        IntStream.range(0, levels.length)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    row -> levels[row],
                    Collectors.collectingAndThen(
                        Collectors.summarizingDouble(row -> standard[row]),
                        level -> level.getSum() * level.getAverage())))
            .values();
    double explained =
        means.stream().mapToDouble(Double::doubleValue).sorted().reduce(0, Double::sum);
    return 2 * means.size() <= levels.length
        && oddRows(labels) >= LEAST_ODD_ROWS
        && levels.length - explained < NEXT_TO_NOTHING * levels.length;
  }

  /** Returns how many rows do not have the commonest label. */
  private static long oddRows(double[] labels) {
    return labels.length
        - Collections.max(
            Arrays.stream(labels)
                .boxed()
                .collect(Collectors.groupingBy(label -> label, Collectors.counting()))
                .values());
  }

  private static long distinct(double[] numbers) {
    return Arrays.stream(numbers).distinct().count();
  }

  private static double[] ranks(double[] numbers) {
    double[] ranks = Arrays.stream(places(numbers)).asDoubleStream().toArray();
    return Moments.of(ranks).standardize(ranks);
  }

  /** Returns each number's place in order of size. Equal numbers have one. */
  private static int[] places(double[] numbers) {
    double[] sorted = numbers.clone();
    Arrays.sort(sorted);
    return IntStream.range(0, numbers.length)
        .map(i -> Arrays.binarySearch(sorted, numbers[i]))
        .toArray();
  }
}
