package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.schema.Feature;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the columns have turned out to be so far. */
final class Findings {
  private static final int MAX_GAP_WORDS = 32;

  /** Fewer gaps than this teach a machine nothing. */
  private static final int GAPS_FOR_A_MARK = 4;

  final List<Feature> features = new ArrayList<>();
  final Map<String, String> leftOut = new LinkedHashMap<>();
  final List<String> warnings = new ArrayList<>();
  final int rows;
  final ColumnRules rules;

  Findings(int rows, ColumnRules rules) {
    this.rows = rows;
    this.rules = rules;
  }

  boolean marks(int gaps) {
    return !rules.plain() && gaps >= GAPS_FOR_A_MARK;
  }

  /** Warns of cells that are not of their column's kind, and returns those that recur. */
  List<String> gapWords(ColumnProfile column, String kind, Map<String, Integer> strays) {
    List<String> words = ColumnProfile.commonestFirst(strays);
    if (!words.isEmpty()) {
      int count = sum(strays);
      warnings.add(
          "%s is a column of %s, but holds %s%s, which counted as a gap."
              .formatted(
                  column.quoted(),
                  kind,
                  Cells.quote(words.get(0)),
                  count > 1 ? " or other text in " + count + " rows" : " in one row"));
    }
    return recurring(strays, MAX_GAP_WORDS);
  }

  /** Returns how many cells scoring would refuse, as they are not among the commonest words. */
  static int beyondGapWords(Map<String, Integer> strays) {
    return beyond(strays, MAX_GAP_WORDS);
  }

  /** Returns how many cells are left once a few words that recur, such as "-", are set aside. */
  static int beyond(Map<String, Integer> strays, int words) {
    return sum(strays)
        - recurring(strays, words).stream().mapToInt(word -> strays.getOrDefault(word, 0)).sum();
  }

  static int sum(Map<String, Integer> tally) {
    return tally.values().stream().mapToInt(Integer::intValue).sum();
  }

  private static List<String> recurring(Map<String, Integer> strays, int most) {
    return ColumnProfile.commonestFirst(strays).stream()
        .filter(word -> strays.getOrDefault(word, 0) > 1)
        .limit(most)
        .toList();
  }
}
