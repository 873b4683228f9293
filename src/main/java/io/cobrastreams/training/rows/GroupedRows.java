package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Moments;
import io.cobrastreams.machine.linear.Ridge;
import io.cobrastreams.machine.tree.Boosting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds rows that come in groups, such as the visits of one patient. Random folds put a group on
 * both sides, so their error is that of groups which the model knows. A new one may fare far worse.
 */
public final class GroupedRows {
  private static final int MOST_ROWS = 3000;
  private static final int LEAST_GROUPS = 20;
  private static final int LEAST_IN_A_GROUP = 3;

  /** The groups must account for this share of the label's variance to be worth a test. */
  private static final double LEAST_EXPLAINED = 0.5;

  private static final double CLEARLY_WORSE = 4;
  private static final Boosting.Shape QUICK = new Boosting.Shape(16, 6, 3, 4, 0.15, 60, 0.5);

  private GroupedRows() {}

  /**
   * Returns a warning if a quick model errs far more on new groups than the fit did on known ones.
   *
   * @param examples in random order
   */
  public static Optional<String> warning(
      List<Example> examples, FeatureSchema schema, double error) {
    return IntStream.range(0, schema.features().size())
        .filter(f -> schema.features().get(f).kind() == ColumnKind.CATEGORY)
        .mapToObj(f -> Grouping.of(examples, schema, f))
        .filter(grouping -> grouping.areMany() && grouping.explained() > LEAST_EXPLAINED)
        .max(Comparator.comparingDouble(Grouping::explained))
        .flatMap(
            grouping -> {
              double onNew = grouping.errorOnNew(schema);
              return onNew > CLEARLY_WORSE * error
                  ? Optional.of(
                      String.format(
                          Locale.ROOT,
                          "The rows come in groups by %1$s, and the error below is for values of it that the model knows. For a new %1$s, expect a mean squared error of about %2$.3g.",
                          Cells.quote(grouping.column),
                          onNew))
                  : Optional.empty();
            });
  }

  /** Some whole groups, which have about as many rows as a quick model needs. */
  private record Grouping(String column, List<List<Example>> groups) {
    static Grouping of(List<Example> examples, FeatureSchema schema, int feature) {
      Map<String, List<Example>> all = new TreeMap<>();
      for (Example row : examples) {
        int cell = schema.cell(row.source(), feature);
        all.computeIfAbsent(cell < 0 ? "" : row.source().text(cell), unused -> new ArrayList<>())
            .add(row);
      }
      List<List<Example>> groups = new ArrayList<>(all.values());
      Collections.shuffle(groups, new Random(1));
      int most = MOST_ROWS / LEAST_GROUPS;
      List<List<Example>> kept = new ArrayList<>();
      for (int rows = 0; kept.size() < groups.size() && rows < MOST_ROWS; ) {
        List<Example> group = groups.get(kept.size());
        kept.add(group.subList(0, Math.min(most, group.size())));
        rows += Math.min(most, group.size());
      }
      // Levels with very many rows are kinds of thing, and new ones are no everyday matter.
      return new Grouping(
          schema.features().get(feature).name(),
          examples.size() > most * all.size() ? List.of() : kept);
    }

    boolean areMany() {
      return groups.size() >= LEAST_GROUPS && rows().size() >= LEAST_IN_A_GROUP * groups.size();
    }

    double explained() {
      List<Example> rows = rows();
      double within = groups.stream().mapToDouble(Grouping::squares).reduce(0, Double::sum);
      return 1 - within / (rows.size() - groups.size()) / (squares(rows) / (rows.size() - 1));
    }

    /** Returns the lesser error of a linear model and of trees. */
    double errorOnNew(FeatureSchema schema) {
      List<Example> rows = rows();
      Dataset data =
          Dataset.ofRows(
                  rows.stream()
                      .map(row -> Arrays.copyOf(row.features(), schema.learnedWidth()))
                      .toArray(double[][]::new),
                  rows.stream().mapToDouble(Example::label).toArray())
              .grouped(
                  IntStream.range(0, groups.size())
                      .flatMap(group -> groups.get(group).stream().mapToInt(row -> group))
                      .toArray());
      double linear = 0;
      double trees = 0;
      for (int fold = 0; fold < data.folds().count(); fold++) {
        Dataset.Split split = data.split(fold);
        linear += split.test().squaredError(new Ridge(true).fit(split.train(), 1));
        trees += split.test().squaredError(Boosting.fit(split.train(), QUICK, 1));
      }
      return Math.min(linear, trees) / rows.size();
    }

    private List<Example> rows() {
      return groups.stream().flatMap(List::stream).toList();
    }

    private static double squares(List<Example> rows) {
      double deviation =
          Moments.of(rows.stream().mapToDouble(Example::label).toArray()).deviation();
      return deviation * deviation * rows.size();
    }
  }
}
