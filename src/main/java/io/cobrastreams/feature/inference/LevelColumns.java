package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.inference.ColumnRules.Readers;
import io.cobrastreams.feature.schema.CategoryFeature;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.schema.TextFeature;
import io.cobrastreams.feature.text.Terms;
import io.cobrastreams.feature.text.YesNo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Makes features of columns of categories and of free text, and leaves out those of ids. */
final class LevelColumns {
  /** Up to this many levels, one-hot says it all. */
  private static final int FEW_LEVELS = 12;

  /** Up to this many it does too, unless the levels have rows enough for their means to be sure. */
  private static final int COMMON_LEVELS = 64;

  /**
   * Beside terms, a rarer level has no place of its own. Its rows are encoded by few others, so a
   * place would make up for that in the fit, and then count the level twice in a prediction.
   */
  private static final int ROWS_BESIDE_TERMS = 20;

  /**
   * Of more than the common levels, the terms do the work, and more places would only cost time.
   */
  private static final int PLACES_BESIDE_TERMS = 16;

  // Where there are no terms to go by, a level gets a place if it has rows and the heap has room.
  private static final int MAX_ONE_HOT_LEVELS = 1000;
  private static final int ROWS_FOR_A_PLACE = 5;
  private static final int AFFORDABLE_CELLS = COMMON_LEVELS * 100_000;

  private static final int MAX_ONE_HOT_ENTITIES = 128;
  private static final int ROWS_FOR_A_SPELLING = 10;
  private static final int LONGEST_LEVEL = 100;

  private final Findings found;

  LevelColumns(Findings found) {
    this.found = found;
  }

  static boolean holdsYesOrNo(ColumnProfile column) {
    return column.words().keySet().stream().noneMatch(word -> Double.isNaN(YesNo.read(word)))
        && column.distinctNumbers() <= 2
        && YesNo.fits(column.spellings(Matching.EXACT).keySet());
  }

  /** Adds a column as a category or as text, or leaves it out, by how its values recur. */
  void add(ColumnProfile column) {
    Matching matching = matching(column);
    Map<String, Integer> tally = levels(column, matching);
    if (share(tally, LogicalValues::resemblesDecimal) > 0.3) {
      found.warnings.add(
          column.quoted() + " is not read as a number. " + LogicalValues.DECIMAL_ADVICE);
    }
    if (found.rules.plain() && !suitsOneHot(column, tally)) {
      found.leftOut.put(
          column.name(), "it holds free text or ids (" + tally.size() + " different values)");
    } else if (!found.rules.plain()
        && arePhrases(tally)
        && (2L * tally.size() > column.size()
            || share(tally, level -> level.length() > LONGEST_LEVEL) > 0.25)) {
      addText(column);
    } else if (tally.size() > FEW_LEVELS && 10L * tally.size() > 9L * column.size()) {
      found.leftOut.put(
          column.name(),
          "it holds ids (" + tally.size() + " different values). If not, give its --type");
    } else {
      addCategory(column, matching, tally);
    }
  }

  void addCategory(ColumnProfile column) {
    addCategory(column, matching(column), levels(column, matching(column)));
  }

  /** An entity's history says more than its terms could, and for many entities says it all. */
  void addEntity(ColumnProfile column) {
    Map<String, Integer> tally = levels(column, Matching.LOOSE);
    if (tally.size() > MAX_ONE_HOT_ENTITIES) {
      found.leftOut.put(column.name(), "each entity is known by its history");
    } else {
      addLevels(column, tally, tally.size(), traits(column, Matching.LOOSE, 0, false));
    }
  }

  void addText(ColumnProfile column) {
    int gaps = found.rows - column.size();
    found.features.add(
        new TextFeature(column.name(), (double) gaps / found.rows, found.marks(gaps)));
    int cut =
        column.words().entrySet().stream()
            .filter(text -> text.getKey().length() > Terms.LONGEST)
            .mapToInt(Map.Entry::getValue)
            .sum();
    if (cut > 0) {
      found.warnings.add(
          "%s is longer than %s in %s. The rest is not read."
              .formatted(
                  column.quoted(),
                  Wording.count(Terms.LONGEST, "character"),
                  Wording.count(cut, "row")));
    }
  }

  private void addCategory(ColumnProfile column, Matching matching, Map<String, Integer> tally) {
    boolean oneHotSuffices =
        tally.size() <= FEW_LEVELS
            || (tally.size() <= COMMON_LEVELS
                && column.size() < ROWS_BESIDE_TERMS * tally.size()
                && suitsOneHot(column, tally));
    boolean terms = !found.rules.plain() && !oneHotSuffices;
    int keys = terms ? (arePhrases(tally) ? Terms.KEYS : 1) : 0;
    int places = terms ? placesBesideTerms(column, tally) : places(tally);
    long singles = tally.values().stream().filter(count -> count == 1).count();
    boolean open = terms && places < tally.size() && 100 * singles > column.size();
    CategoryFeature feature =
        addLevels(column, tally, places, traits(column, matching, keys, open));
    if (!terms && places < tally.size()) {
      found.warnings.add(
          "%s has %s levels. The model tells the %s commonest apart, and treats the others, in %s%% of the rows, as one."
              .formatted(
                  column.quoted(),
                  tally.size(),
                  places,
                  (int) Math.ceil(100 * feature.shares().get(places))));
    }
  }

  private CategoryFeature.Traits traits(
      ColumnProfile column, Matching matching, int keys, boolean open) {
    return new CategoryFeature.Traits(
        matching, found.marks(found.rows - column.size()), keys, open);
  }

  private CategoryFeature addLevels(
      ColumnProfile column, Map<String, Integer> tally, int places, CategoryFeature.Traits traits) {
    List<String> levels = ColumnProfile.commonestFirst(tally);
    int[] counts = new int[places + 2];
    for (int place = 0; place < levels.size(); place++) {
      counts[Math.min(place, places)] += tally.getOrDefault(levels.get(place), 0);
    }
    counts[places + 1] = found.rows - column.size();
    CategoryFeature feature =
        new CategoryFeature(
            column.name(), levels, ColumnProfile.shares(counts, found.rows), traits);
    found.features.add(feature);
    return feature;
  }

  private int placesBesideTerms(ColumnProfile column, Map<String, Integer> tally) {
    if (!suitsOneHot(column, tally)) {
      return 0;
    }
    if (found.rules.readers() == Readers.PLUG_IN) {
      return places(tally);
    }
    return tally.size() <= COMMON_LEVELS
        ? withRows(tally, ROWS_BESIDE_TERMS)
        : Math.min(
            PLACES_BESIDE_TERMS, withRows(tally, Math.max(ROWS_BESIDE_TERMS, found.rows / 100)));
  }

  private int places(Map<String, Integer> tally) {
    return Math.max(
        Math.min(tally.size(), COMMON_LEVELS),
        Math.min(withRows(tally, ROWS_FOR_A_PLACE), AFFORDABLE_CELLS / found.rows));
  }

  private static int withRows(Map<String, Integer> tally, int least) {
    return (int) tally.values().stream().filter(count -> count >= least).count();
  }

  private static boolean suitsOneHot(ColumnProfile column, Map<String, Integer> tally) {
    return tally.size() <= MAX_ONE_HOT_LEVELS && 2L * tally.size() <= column.size();
  }

  private Matching matching(ColumnProfile column) {
    if (found.rules.plain()) {
      return Matching.EXACT;
    }
    return holdsYesOrNo(column) ? Matching.YES_NO : Matching.LOOSE;
  }

  /** Counts each level under its commonest spelling. Two that are both frequent stay apart. */
  private static Map<String, Integer> levels(ColumnProfile column, Matching matching) {
    Map<String, Integer> spellings = column.spellings(matching);
    Map<String, String> commonest = new HashMap<>();
    Map<String, Integer> tally = new HashMap<>();
    for (String spelling : ColumnProfile.commonestFirst(spellings)) {
      String usual = commonest.computeIfAbsent(matching.fold(spelling), fold -> spelling);
      int count = spellings.getOrDefault(spelling, 0);
      boolean apart =
          matching == Matching.LOOSE
              && count >= ROWS_FOR_A_SPELLING
              && 5L * count >= spellings.getOrDefault(usual, 0);
      tally.merge(apart ? spelling : usual, count, Integer::sum);
    }
    return tally;
  }

  private static boolean arePhrases(Map<String, Integer> tally) {
    return tally.size() > FEW_LEVELS && share(tally, Terms::isPhrase) > 0.25;
  }

  private static double share(Map<String, Integer> tally, Predicate<String> test) {
    return (double) tally.keySet().stream().filter(test).count() / tally.size();
  }
}
