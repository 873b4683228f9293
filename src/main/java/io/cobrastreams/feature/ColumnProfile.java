package io.cobrastreams.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** All values of one training column, and what they make it. Their order changes nothing. */
final class ColumnProfile {
  private static final int MAX_LEVELS = 1000;
  private static final int FEW_NUMBERS = 20;
  private static final int FEW_WORDS = 3;
  private static final int MAX_GAP_WORDS = 32;
  private static final int DRIFT_BINS = 10;

  // Past the commonest levels, one gets a place if it has some rows and the fit can afford it.
  private static final int COMMON_LEVELS = 64;
  private static final int ROWS_FOR_A_PLACE = 5;
  private static final int AFFORDABLE_CELLS = COMMON_LEVELS * 100_000;

  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4}([-/.])\\d\\d?\\2\\d\\d?|\\d\\d?([-/.])(\\d\\d?|\\p{L}{3})\\3\\d{2,4})([T ].*)?"
              + "|\\d\\d?:\\d\\d(:\\d\\d.*)?");

  private final Map<String, Integer> words = new HashMap<>();
  private String name;
  private double[] numbers = new double[8];
  private int numberCount;
  private int wordCount;
  private long positionSum;
  private int cellCount;

  ColumnProfile(String name) {
    this.name = name;
  }

  void add(Row row, int cell) {
    String spelling = Cells.strip(row.name(cell));
    if (spelling.compareTo(name) > 0) {
      name = spelling;
    }
    positionSum += cell;
    cellCount++;
    if (Double.isFinite(row.number(cell))) {
      if (numberCount == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * numberCount);
      }
      numbers[numberCount++] = FeatureSchema.bounded(row.number(cell));
    } else if (!row.isMissing(cell)) {
      wordCount++;
      words.merge(Feature.Categorical.level(row, cell), 1, Integer::sum);
    }
  }

  String name() {
    return name;
  }

  double meanPosition() {
    return (double) positionSum / cellCount;
  }

  /** A few words among numbers are slips; many, beside few distinct numbers, are "1, 2, 3+". */
  boolean isNumeric() {
    if (numberCount > wordCount && wordCount <= Math.max(1, numberCount / 50)) {
      return true;
    }
    return (numberCount > wordCount || words.size() <= FEW_WORDS)
        && distinctNumbers() > FEW_NUMBERS;
  }

  /** Returns why the column cannot be a feature, if it cannot. */
  Optional<String> objection() {
    if (numberCount + wordCount == 0) {
      return Optional.of("it has no values");
    }
    if (isNumeric()) {
      // Scoring would refuse as large a share of the records.
      int strays =
          wordCount - gapWords().stream().mapToInt(word -> words.getOrDefault(word, 0)).sum();
      return strays > MAX_GAP_WORDS && 10 * strays > numberCount + wordCount
          ? Optional.of("it mixes numbers with free text or ids")
          : Optional.empty();
    }
    int dates =
        words.entrySet().stream()
            .filter(word -> DATE.matcher(word.getKey()).matches())
            .mapToInt(Map.Entry::getValue)
            .sum();
    if (2 * dates > numberCount + wordCount) {
      return Optional.of("it holds dates or times");
    }
    long levels = words.size() + distinctNumbers();
    return levels > MAX_LEVELS || 2 * levels > numberCount + wordCount
        ? Optional.of("it holds free text or ids (" + levels + " different values)")
        : Optional.empty();
  }

  /** Returns a warning about the words in a column of numbers, if there are any. */
  Optional<String> strayWords() {
    if (!isNumeric() || wordCount == 0) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            "%s is a column of numbers, but holds %s%s, which counted as a gap.",
            Cells.quote(name),
            Cells.quote(commonestFirst(words).get(0)),
            wordCount > 1 ? " or other text in " + wordCount + " rows" : " in one row"));
  }

  Feature toFeature(int rows) {
    // In a column of 1 or nothing, the median would fill every gap with 1.
    boolean flag = wordCount == 0 && 20L * (rows - numberCount) >= rows && distinctNumbers() == 1;
    return isNumeric() && !flag ? numeric(rows) : categorical(rows);
  }

  private List<String> gapWords() {
    return commonestFirst(words).stream()
        .filter(word -> words.getOrDefault(word, 0) > 1)
        .limit(MAX_GAP_WORDS)
        .toList();
  }

  private Feature numeric(int rows) {
    double[] sorted = Arrays.copyOf(numbers, numberCount);
    Arrays.sort(sorted);
    int n = sorted.length;
    List<Double> edges =
        IntStream.range(1, DRIFT_BINS)
            .mapToObj(decile -> sorted[(int) ((long) decile * n / DRIFT_BINS)])
            .distinct()
            .toList();
    int[] counts = new int[edges.size() + 2];
    int bin = 0;
    for (double value : sorted) {
      while (bin < edges.size() && value > edges.get(bin)) {
        bin++;
      }
      counts[bin]++;
    }
    counts[counts.length - 1] = rows - n;
    double median = (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
    return new Feature.Numeric(
        name, median, sorted[0], sorted[n - 1], rows - n, gapWords(), edges, shares(counts, rows));
  }

  private Feature categorical(int rows) {
    Map<String, Integer> tally = new HashMap<>(words);
    for (int i = 0; i < numberCount; i++) {
      tally.merge(Cells.spell(numbers[i]), 1, Integer::sum);
    }
    List<String> levels = commonestFirst(tally);
    int recurring =
        (int) tally.values().stream().filter(count -> count >= ROWS_FOR_A_PLACE).count();
    int width =
        Math.max(
            Math.min(levels.size(), COMMON_LEVELS), Math.min(recurring, AFFORDABLE_CELLS / rows));
    int[] counts = new int[width + 2];
    for (int place = 0; place < levels.size(); place++) {
      counts[Math.min(place, width)] += tally.getOrDefault(levels.get(place), 0);
    }
    counts[width + 1] = rows - numberCount - wordCount;
    return new Feature.Categorical(name, levels, shares(counts, rows));
  }

  private long distinctNumbers() {
    return Arrays.stream(numbers, 0, numberCount).distinct().count();
  }

  private static List<String> commonestFirst(Map<String, Integer> tally) {
    List<String> levels = new ArrayList<>(tally.keySet());
    levels.sort(
        Comparator.comparing((String level) -> -tally.getOrDefault(level, 0))
            .thenComparing(Comparator.naturalOrder()));
    return levels;
  }

  private static List<Double> shares(int[] counts, int rows) {
    return Arrays.stream(counts).mapToObj(count -> (double) count / rows).toList();
  }
}
