package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.text.Terms;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A column of categories. The commonest levels are one-hot, where a gap or an unseen level takes
 * their shares. If the levels are many, each is also a term, and so are the words in its name.
 */
public final class CategoryFeature implements Feature {
  private final String name;
  private final List<String> levels;
  private final List<Double> shares;
  private final Traits traits;
  private final Map<String, Integer> bySpelling = new HashMap<>();
  private final Map<String, Integer> byFold = new HashMap<>();

  /**
   * How a category is read.
   *
   * @param keys 0 for no terms, 1 for the level alone, or {@link Terms#KEYS} for its words too
   * @param open whether so many levels were seen only once that new ones are to be expected
   */
  public record Traits(Matching matching, boolean marksGaps, int keys, boolean open) {
    public Traits {
      if (keys != 0 && keys != 1 && keys != Terms.KEYS) {
        throw new IllegalArgumentException("a category's keys are out of range");
      }
    }
  }

  /**
   * Takes the levels, commonest first, and shares: one for each level that has a place of its own
   * in the vector, one for all rarer levels, and one for gaps.
   */
  public CategoryFeature(String name, List<String> levels, List<Double> shares, Traits traits) {
    if (shares.size() < 2 || shares.size() > levels.size() + 2) {
      throw new IllegalArgumentException("the bins of " + Cells.quote(name) + " do not add up");
    }
    this.name = name;
    this.levels = List.copyOf(levels);
    this.shares = List.copyOf(shares);
    this.traits = traits;
    for (int place = 0; place < levels.size(); place++) {
      bySpelling.put(levels.get(place), place);
      byFold.putIfAbsent(traits.matching.fold(levels.get(place)), place);
    }
  }

  @Override
  public String name() {
    return name;
  }

  public Traits traits() {
    return traits;
  }

  @Override
  public ColumnKind kind() {
    return ColumnKind.CATEGORY;
  }

  @Override
  public String summary() {
    if (traits.matching == Matching.YES_NO) {
      return "yes or no";
    }
    return Wording.count(levels.size(), "level") + (traits.keys > 1 ? " and their words" : "");
  }

  @Override
  public Object typical() {
    return levels.isEmpty() ? "" : levels.get(0);
  }

  @Override
  public List<String> levels() {
    return levels;
  }

  @Override
  public List<Double> shares() {
    return shares;
  }

  @Override
  public int bin(Row row, int cell) {
    if (cell < 0 || row.isMissing(cell)) {
      return plainWidth() + 1;
    }
    int place = place(row, cell);
    return place < 0 ? plainWidth() : Math.min(place, plainWidth());
  }

  @Override
  public int plainWidth() {
    return shares.size() - 2;
  }

  @Override
  public int extraWidth() {
    return traits.marksGaps ? 1 : 0;
  }

  @Override
  public int keys() {
    return traits.keys;
  }

  @Override
  public Reading write(Row row, int cell, VectorWriter out) {
    if (cell < 0 || row.isMissing(cell)) {
      writeShares(out);
      return out.gap(traits.marksGaps);
    }
    int place = place(row, cell);
    if (traits.keys > 0) {
      String level = place < 0 ? row.text(cell) : levels.get(place);
      out.term(Terms.WHOLE, Terms.hash(level));
      if (traits.keys > 1) {
        Terms.split(level, out);
      }
    }
    if (place >= 0) {
      if (place < plainWidth()) {
        out.plain(place, 1);
      }
      return Reading.USUAL;
    }
    // A new level of an open category is one more rare level, and those have no place.
    if (traits.open) {
      return Reading.NOVEL;
    }
    writeShares(out);
    // Where the training rows had a yes or nothing, nothing was their way to say no.
    boolean no =
        traits.matching == Matching.YES_NO
            && traits.marksGaps
            && traits.matching.fold(traits.matching.spelling(row, cell)).equals("0");
    if (no) {
      out.extra(0, 1);
    }
    return no ? Reading.USUAL : Reading.UNSEEN;
  }

  /** Returns the place of a cell's level among the levels, or -1 for an unseen one. */
  public int place(Row row, int cell) {
    String spelling = traits.matching.spelling(row, cell);
    Integer place = bySpelling.get(spelling);
    return place != null ? place : byFold.getOrDefault(traits.matching.fold(spelling), -1);
  }

  private void writeShares(VectorWriter out) {
    for (int level = 0; level < plainWidth(); level++) {
      out.plain(level, shares.get(level));
    }
  }
}
