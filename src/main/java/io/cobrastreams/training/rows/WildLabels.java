package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.inference.WildValues;
import io.cobrastreams.feature.inference.WildValues.Suspect;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the rows whose label is a sentinel or a slip. One of them can outweigh all other rows under
 * squared error. A far label is kept if its features or its neighbors in time vouch for it.
 */
public final class WildLabels {
  /** Two rows have something in common by chance. */
  private static final int ROWS_TO_VOUCH = 3;

  private WildLabels() {}

  public static List<Example> among(List<Example> rows, int width, boolean timed) {
    Map<Double, Boolean> certain =
        WildValues.among(rows.stream().mapToDouble(Example::label).sorted().toArray()).stream()
            .collect(Collectors.toMap(Suspect::value, Suspect::certain));
    List<Example> wild = new ArrayList<>();
    List<Example> doubtful = new ArrayList<>();
    for (Example row : certain.isEmpty() ? List.<Example>of() : rows) {
      Boolean surely = certain.get(row.label());
      if (surely != null) {
        (surely ? wild : doubtful).add(row);
      }
    }
    if (!doubtful.isEmpty() && !standApart(doubtful, rows, width)) {
      wild.addAll(timed ? isolated(rows, certain) : doubtful);
    }
    return wild;
  }

  public static String warning(String label, List<Example> wild) {
    List<Double> values = wild.stream().map(Example::label).distinct().sorted().toList();
    return "The label %s is %s%s in %s, far from all other labels. %s set aside."
        .formatted(
            Cells.quote(label),
            Cells.spell(values.get(values.size() - 1)),
            values.size() > 1 ? " or the like" : "",
            Wording.count(wild.size(), "row"),
            wild.size() == 1 ? "It was" : "They were");
  }

  /** Tells whether one feature picks these rows out, as a plan does its price. */
  private static boolean standApart(List<Example> few, List<Example> all, int width) {
    return few.size() >= ROWS_TO_VOUCH
        && IntStream.range(0, width)
            .anyMatch(
                column -> {
                  DoubleSummaryStatistics range =
                      few.stream().mapToDouble(row -> row.features()[column]).summaryStatistics();
                  return all.stream()
                          .mapToDouble(row -> row.features()[column])
                          .filter(value -> value >= range.getMin() && value <= range.getMax())
                          .count()
                      <= 2L * few.size();
                });
  }

  /** Two far labels in a row of one entity are a new level. */
  private static List<Example> isolated(List<Example> rows, Map<Double, Boolean> certain) {
    List<Example> isolated = new ArrayList<>();
    for (List<Example> series :
        rows.stream()
            .sorted(Comparator.comparingLong(Example::time))
            .collect(Collectors.groupingBy(row -> row.place().entity()))
            .values()) {
      boolean[] doubtful = new boolean[series.size() + 2];
      for (int i = 0; i < series.size(); i++) {
        doubtful[i + 1] = !certain.getOrDefault(series.get(i).label(), true);
      }
      IntStream.range(0, series.size())
          .filter(i -> doubtful[i + 1] && !doubtful[i] && !doubtful[i + 2])
          .mapToObj(series::get)
          .forEach(isolated::add);
    }
    return isolated;
  }
}
