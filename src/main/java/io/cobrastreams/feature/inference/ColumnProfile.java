package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Matching;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/** All values of one training column. Their order changes nothing. */
final class ColumnProfile {
  private static final int FEW_NUMBERS = 20;
  private static final int FEW_WORDS = 3;

  private final List<Row> rows = new ArrayList<>();
  private final Map<String, Integer> words = new HashMap<>();
  private int[] cells = new int[8];
  private double[] numbers = new double[8];
  private int numberCount;
  private boolean sorted;
  private int codeCount;
  private String name;
  private long positionSum;
  private int cellCount;

  ColumnProfile(String name) {
    this.name = name;
  }

  /** Of the ways in which rows spell the name, one is kept that their order does not choose. */
  void spelled(String spelling) {
    if (spelling.compareTo(name) > 0) {
      name = spelling;
    }
  }

  void add(Row row, int cell) {
    positionSum += cell;
    cellCount++;
    if (row.isMissing(cell)) {
      return;
    }
    if (rows.size() == cells.length) {
      cells = Arrays.copyOf(cells, 2 * cells.length);
    }
    cells[rows.size()] = cell;
    rows.add(row);
    if (Double.isFinite(row.number(cell))) {
      if (numberCount == numbers.length) {
        numbers = Arrays.copyOf(numbers, Math.max(8, 2 * numberCount));
      }
      numbers[numberCount++] = FeatureSchema.bounded(row.number(cell));
      sorted = false;
      codeCount += Matching.isCode(row, cell) && row.text(cell).strip().startsWith("0") ? 1 : 0;
    } else {
      words.merge(Matching.EXACT.spelling(row, cell), 1, Integer::sum);
    }
  }

  String name() {
    return name;
  }

  String quoted() {
    return Cells.quote(name);
  }

  double meanPosition() {
    return (double) positionSum / cellCount;
  }

  /** Returns how many cells are no gap. */
  int size() {
    return rows.size();
  }

  /** Visits the cells that are no gap. */
  void forEach(ObjIntConsumer<Row> visitor) {
    for (int i = 0; i < rows.size(); i++) {
      visitor.accept(rows.get(i), cells[i]);
    }
  }

  /** Returns the finite numbers, rising. */
  double[] numbers() {
    if (!sorted) {
      numbers = Arrays.copyOf(numbers, numberCount);
      Arrays.sort(numbers);
      sorted = true;
    }
    return numbers;
  }

  int distinctNumbers() {
    double[] all = numbers();
    int distinct = Math.min(1, all.length);
    for (int i = 1; i < all.length; i++) {
      distinct += all[i] > all[i - 1] ? 1 : 0;
    }
    return distinct;
  }

  boolean holdsIntegers() {
    return Arrays.stream(numbers()).allMatch(number -> number == Math.rint(number));
  }

  /** Tells whether more cells have leading zeros than a slip would explain. */
  boolean holdsCodes() {
    return codeCount > Math.max(1, numberCount / 200) && holdsIntegers();
  }

  /** Returns how often each cell that is no number occurs. */
  Map<String, Integer> words() {
    return words;
  }

  int wordCount() {
    return size() - numberCount;
  }

  /** A few words among numbers are slips; many, beside few distinct numbers, are "1, 2, 3+". */
  boolean isNumeric() {
    if (numberCount > wordCount() && wordCount() <= Math.max(1, numberCount / 50)) {
      return true;
    }
    return (numberCount > wordCount() || words.size() <= FEW_WORDS)
        && distinctNumbers() > FEW_NUMBERS;
  }

  /** Returns how often each spelling of a level occurs. */
  Map<String, Integer> spellings(Matching matching) {
    Map<String, Integer> tally = new HashMap<>();
    forEach((row, cell) -> tally.merge(matching.spelling(row, cell), 1, Integer::sum));
    return tally;
  }

  static List<String> commonestFirst(Map<String, Integer> tally) {
    return tally.entrySet().stream()
        .sorted(
            Map.Entry.<String, Integer>comparingByValue(Comparator.reverseOrder())
                .thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .toList();
  }

  static List<Double> shares(int[] counts, int rows) {
    return Arrays.stream(counts).mapToObj(count -> (double) count / rows).toList();
  }
}
