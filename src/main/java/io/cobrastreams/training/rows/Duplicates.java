package io.cobrastreams.training.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Tells copies of one record from separate observations that happen to be alike. */
public final class Duplicates {
  /** More copies than this share of the rows are a common case, not a repeated record. */
  private static final int ROWS_PER_COPY = 25;

  private Duplicates() {}

  /** Makes each row a group of its own. */
  public static List<List<Example>> apart(List<Example> rows) {
    return rows.stream().map(List::of).collect(Collectors.toCollection(ArrayList::new));
  }

  /** Groups the copies among rows that are sorted by features and then by label. */
  public static List<List<Example>> grouped(List<Example> sorted) {
    List<List<Example>> sets = withLikeFeatures(sorted);
    if (!agreeBeyondChance(sets, sorted)) {
      return apart(sorted);
    }
    int mostCopies = Math.max(2, sorted.size() / ROWS_PER_COPY);
    List<List<Example>> groups = new ArrayList<>();
    for (List<Example> set : sets) {
      groups.addAll(set.size() <= mostCopies && agree(set) ? List.of(set) : apart(set));
    }
    return groups;
  }

  private static List<List<Example>> withLikeFeatures(List<Example> sorted) {
    List<List<Example>> sets = new ArrayList<>();
    for (int from = 0, to = 0; from < sorted.size(); from = to) {
      while (to < sorted.size()
          && Arrays.equals(sorted.get(from).features(), sorted.get(to).features())) {
        to++;
      }
      sets.add(sorted.subList(from, to));
    }
    return sets;
  }

  private static boolean agree(List<Example> set) {
    return set.get(0).label() == set.get(set.size() - 1).label();
  }

  /**
   * Under a label that is mostly 0, many sets agree by luck, and to count each of those once would
   * inflate the rate. So sets must agree twice as often as by chance, or disagree half as often.
   */
  private static boolean agreeBeyondChance(List<List<Example>> sets, List<Example> rows) {
    Collection<Long> labelCounts =
        rows.stream()
            .collect(Collectors.groupingBy(Example::label, Collectors.counting()))
            .values();
    double[] shares =
        labelCounts.stream()
            .filter(count -> count > 1)
            .mapToDouble(count -> (double) count / rows.size())
            .sorted()
            .toArray();
    Map<Integer, Double> chanceBySize = new HashMap<>();
    double repeated = 0;
    double agreeing = 0;
    double byChance = 0;
    for (List<Example> set : sets) {
      if (set.size() > 1) {
        repeated++;
        agreeing += agree(set) ? 1 : 0;
        byChance +=
            chanceBySize.computeIfAbsent(
                set.size(),
                size -> Arrays.stream(shares).map(share -> StrictMath.pow(share, size)).sum());
      }
    }
    return agreeing > Math.min(2 * byChance, (repeated + byChance) / 2);
  }
}
