package io.cobrastreams.format.file;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.text.Amount;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the rows that a spreadsheet has for its readers: units under the header, and totals. */
final class TableMargins {
  /** With fewer rows than this, a row may be the sum of the others by chance. */
  private static final int LEAST_ROWS = 10;

  private static final int ROWS_TO_COMPARE = 20;
  private static final int MOST_FOOTERS = 3;
  private static final int LONGEST_UNIT = 20;

  /** A total may have been rounded, or summed before its parts were. */
  private static final double TOLERANCE = 1e-3;

  private static final Pattern SUMMARY =
      Pattern.compile(
          "((grand|sub)[- ]?)?(totals?|sum|average|mean|summe|gesamt(summe)?|totale|totaal|итого|合计|合計):?");

  private TableMargins() {}

  /** Returns what each such row holds, by its place among the rows. */
  static NavigableMap<Integer, String> of(List<Row> rows) {
    NavigableMap<Integer, String> margins = new TreeMap<>();
    if (rows.size() <= LEAST_ROWS) {
      return margins;
    }
    int first = 0;
    int end = rows.size();
    if (holdsUnits(rows.get(0), rows.subList(1, Math.min(end, 1 + ROWS_TO_COMPARE)))) {
      margins.put(first++, "units");
    }
    for (int last = end - 1; last >= rows.size() - MOST_FOOTERS; last--) {
      if (holdsTotals(rows.get(last), rows.subList(first, last))) {
        margins.put(last, "totals");
        end = last;
      }
    }
    List<Row> rest = rows.subList(first + 1, end);
    if (sums(rows.get(first), rest) > 0 && holdsTotals(rows.get(first), rest)) {
      margins.put(first, "totals");
    }
    return margins;
  }

  /** No cell is a number, and most columns that hold numbers below have a short text. */
  private static boolean holdsUnits(Row row, List<Row> below) {
    int[] numeric =
        IntStream.range(0, row.size())
            .filter(cell -> holdsNumbers(row.name(cell), below))
            .toArray();
    long units =
        IntStream.of(numeric)
            .filter(cell -> !row.isMissing(cell) && row.text(cell).length() <= LONGEST_UNIT)
            .count();
    return 2 * units >= Math.max(1, numeric.length)
        && IntStream.of(numeric).allMatch(cell -> Double.isNaN(value(row, cell)));
  }

  private static boolean holdsNumbers(String column, List<Row> rows) {
    return 10 * rows.stream().filter(row -> !Double.isNaN(value(row, row.indexOf(column)))).count()
        >= 9L * rows.size();
  }

  /** Most of its numbers are their columns' sums, or it says what it is and no other row does. */
  private static boolean holdsTotals(Row row, List<Row> others) {
    long numbers =
        IntStream.range(0, row.size()).filter(cell -> Math.abs(value(row, cell)) > 0).count();
    if (IntStream.range(0, row.size()).anyMatch(cell -> isCaption(row, cell, others))) {
      return true;
    }
    return numbers > 0 && 2 * sums(row, others) > numbers;
  }

  private static boolean isCaption(Row row, int cell, List<Row> others) {
    String word = row.isNumber(cell) ? "" : Names.key(row.text(cell));
    return SUMMARY.matcher(word).matches()
        && others.stream()
            .noneMatch(
                other -> {
                  int same = other.indexOf(row.name(cell));
                  return same >= 0 && Names.key(other.text(same)).equals(word);
                });
  }

  private static long sums(Row row, List<Row> others) {
    List<Row> few = others.subList(0, Math.min(others.size(), ROWS_TO_COMPARE));
    return IntStream.range(0, row.size())
        .filter(cell -> isSum(row, cell, few, false) && isSum(row, cell, others, true))
        .count();
  }

  /** A look at a few rows spares nearly every column a pass over all. */
  private static boolean isSum(Row row, int cell, List<Row> others, boolean whole) {
    double total = value(row, cell);
    if (!(Math.abs(total) > 0)) {
      return false;
    }
    DoubleSummaryStatistics parts = new DoubleSummaryStatistics();
    for (Row other : others) {
      double part = value(other, other.indexOf(row.name(cell)));
      if (Double.isFinite(part)) {
        if (2 * Math.abs(part) >= Math.abs(total)) {
          return false;
        }
        parts.accept(part);
      }
    }
    return !whole || Math.abs(parts.getSum() - total) <= TOLERANCE * Math.abs(total);
  }

  private static double value(Row row, int cell) {
    if (cell < 0 || row.isNumber(cell)) {
      return cell < 0 ? Double.NaN : row.number(cell);
    }
    Amount amount = Amount.read(row.text(cell), false);
    return amount == null ? Double.NaN : amount.value();
  }
}
