package io.cobrastreams.feature;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A column that the model reads, with what the training rows said about it. */
public sealed interface Feature {
  /** Returns the column's name. */
  String name();

  /** Returns what the column holds. */
  ColumnKind kind();

  /**
   * Returns what a user should know of the column beside its kind, such as "3 gaps"; or nothing.
   */
  String summary();

  /** Returns a usual cell, as a Double or a String. */
  Object typical();

  /** Returns the levels of a category, commonest first; none for another kind. */
  default List<String> levels() {
    return List.of();
  }

  /** Returns the share of the training rows in each bin. The last bin holds the gaps. */
  List<Double> shares();

  /** Returns the bin of a row's cell; a cell of -1 is one that the row lacks. */
  int bin(Row row, int cell);

  /** Returns how many numbers stand for this feature in a vector. */
  int width();

  /**
   * A column of numbers. A gap takes the median.
   *
   * @param gaps how many training rows had no number here
   * @param gapWords words that recurred among the numbers, as "-" does, and so mean a gap
   * @param edges the upper ends of all bins but the last two, rising
   */
  record Numeric(
      String name,
      double median,
      double min,
      double max,
      int gaps,
      List<String> gapWords,
      List<Double> edges,
      List<Double> shares)
      implements Feature {
    public Numeric {
      if (shares.size() != edges.size() + 2 || !Double.isFinite(median)) {
        throw new IllegalArgumentException("the bins of " + Cells.quote(name) + " do not add up");
      }
    }

    @Override
    public int bin(Row row, int cell) {
      if (cell < 0 || !row.isNumber(cell)) {
        return edges.size() + 1;
      }
      int bin = 0;
      while (bin < edges.size() && row.number(cell) > edges.get(bin)) {
        bin++;
      }
      return bin;
    }

    @Override
    public int width() {
      return 1;
    }

    @Override
    public ColumnKind kind() {
      return ColumnKind.NUMBER;
    }

    @Override
    public String summary() {
      return gaps == 0 ? "" : Wording.count(gaps, "gap");
    }

    @Override
    public Object typical() {
      return median;
    }

    boolean isGapWord(Row row, int cell) {
      return !row.isNumber(cell) && gapWords.contains(Categorical.level(row, cell));
    }

    /** Tells whether a value lies outside the training range by more than that range. */
    boolean isFar(double value) {
      double range = max - min;
      return value < min - range || value > max + range;
    }
  }

  /** A column of categories, one-hot. A gap or an unseen level takes the levels' shares. */
  final class Categorical implements Feature {

    private final String name;
    private final List<String> levels;
    private final List<Double> shares;
    private final Map<String, Integer> places = new HashMap<>();

    /**
     * Takes the levels, commonest first, and shares: one for each level that has a place of its own
     * in the vector, one for all rarer levels, and one for gaps.
     */
    public Categorical(String name, List<String> levels, List<Double> shares) {
      this.name = name;
      this.levels = List.copyOf(levels);
      this.shares = List.copyOf(shares);
      levels.forEach(level -> places.put(level, places.size()));
      if (shares.size() < 2 || shares.size() > levels.size() + 2) {
        throw new IllegalArgumentException("the bins of " + Cells.quote(name) + " do not add up");
      }
    }

    /** Returns the level that a cell stands for: 1.0 is 1, and a spreadsheet's TRUE is true. */
    static String level(Row row, int cell) {
      if (row.isNumber(cell)) {
        return Cells.spell(row.number(cell));
      }
      String text = Cells.canonical(row.text(cell));
      boolean truth = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
      return truth ? text.toLowerCase(Locale.ROOT) : text;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public ColumnKind kind() {
      return ColumnKind.CATEGORY;
    }

    @Override
    public String summary() {
      return Wording.count(levels.size(), "level");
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
        return width() + 1;
      }
      int place = place(row, cell);
      return place < 0 ? width() : Math.min(place, width());
    }

    @Override
    public int width() {
      return shares.size() - 2;
    }

    /** Returns the place of a cell's level among the levels, or -1 for an unseen one. */
    int place(Row row, int cell) {
      return places.getOrDefault(level(row, cell), -1);
    }
  }
}
