package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.text.Amount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds from some rows whether their label is a number or a class, and which the classes are. */
public final class LabelSurvey {
  /** Numbers with more values than this are measurements, however many words lie among them. */
  private static final int MANY_VALUES = 20;

  private static final int FEW_VALUES = 6;
  private static final int MOST_CODES = 10;

  /** With fewer rows than folds, some fold is never tested on the class. */
  private static final int FEW_ROWS = 5;

  private static final int EXAMPLES = 3;
  private static final Pattern EMPTY_FRACTION = Pattern.compile("\\.0*$");

  private final String name;
  private final Task task;
  private final MachineChoice machines;
  private final Label label;

  /** For each class's key, how many rows have each spelling. */
  private final Map<String, TreeMap<String, Integer>> spellings = new HashMap<>();

  private final List<String> junk;

  private int numbers;
  private int words;

  /** Words that look like numbers in base64. Only some of those end in the telling padding. */
  private int decimals;

  public LabelSurvey(TrainingSettings settings, List<Row> rows) {
    name = settings.label;
    task = settings.task();
    machines = settings.choice;
    label = settings.reading();
    // A default would else make up every label of a mistyped column.
    if (label.byDefault() != null && rows.stream().allMatch(row -> row.indexOf(name) < 0)) {
      new UsableRows().requireEnough(0, rows, name);
    }
    int numericValues = 0;
    for (Row row : rows) {
      boolean number = label.isIn(row);
      numbers += number ? 1 : 0;
      // Past the limit the values no longer matter, and a regression has one for every row.
      boolean matters = !number || task == Task.CLASSIFICATION || numericValues <= Classes.LIMIT;
      if (matters && label.isSpelledIn(row)) {
        String spelling = label.spellingIn(row);
        numericValues += number && !spellings.containsKey(Classes.key(spelling)) ? 1 : 0;
        words += number ? 0 : 1;
        decimals += LogicalValues.resemblesDecimal(spelling) ? 1 : 0;
        spellings
            .computeIfAbsent(Classes.key(spelling), unused -> new TreeMap<>())
            .merge(spelling, 1, Integer::sum);
      }
    }
    junk = isOfClasses() ? junk() : List.of();
  }

  /**
   * Returns the values that are too rare to learn from, if they are too many for slips or new
   * classes. Those that outweigh two average classes are rather the long tail of a real label.
   */
  private List<String> junk() {
    List<String> names = inOrder();
    List<String> rare = names.stream().filter(this::isRare).toList();
    long rareRows = rare.stream().mapToLong(this::rows).sum();
    long otherRows = names.stream().mapToLong(this::rows).sum() - rareRows;
    int others = Math.max(2, names.size() - rare.size());
    return rare.size() > MANY_VALUES && rareRows * others < 2 * otherRows ? rare : List.of();
  }

  private List<String> classes() {
    return inOrder().stream().filter(each -> junk.isEmpty() || !isRare(each)).toList();
  }

  private boolean isRare(String spelling) {
    return rows(spelling) < FEW_ROWS;
  }

  /**
   * Returns how the label is to be read.
   *
   * @throws CobraException if it has too many classes
   */
  public Label label() {
    if (!isOfClasses()) {
      return label;
    }
    List<String> names = classes();
    if (names.size() > Classes.LIMIT) {
      throw new CobraException(
          ("The label %s has over %s distinct values, such as %s, and %2$s classes are the limit."
                  + " Merge the rare ones, or check --label. If it is meant to be a number, write it as one%s.")
              .formatted(
                  Cells.quote(name),
                  Classes.LIMIT,
                  examples(names),
                  task == Task.AUTO ? "" : " and leave out --task"));
    }
    return label.withClasses(new Classes(names));
  }

  /** Returns what the user should know about the label, in sentences. */
  List<String> warnings() {
    String quoted = Cells.quote(name);
    if (!isOfClasses()) {
      return task == Task.AUTO && mayBeClasses()
          ? List.of(
              "The label %s is only ever %s, and was taken for a number. For classes and their probabilities, pass --task classification."
                  .formatted(quoted, String.join(" or ", inOrder())))
          : List.of();
    }
    List<String> warnings = new ArrayList<>();
    if (!junk.isEmpty()) {
      warnings.add(
          "The label %s has %s values with under %s rows each, such as %s. They were taken for junk, and their rows set aside."
              .formatted(quoted, junk.size(), FEW_ROWS, examples(junk)));
    }
    List<String> names = classes();
    if (names.size() == 1) {
      warnings.add(
          "The label %s is %s in every row, so the model predicts nothing else."
              .formatted(quoted, Cells.quote(names.get(0))));
    }
    List<String> rare = names.stream().filter(this::isRare).toList();
    if (!rare.isEmpty()) {
      warnings.add(
          "%s under %s rows, too few to learn from: %s. Check the spelling."
              .formatted(
                  rare.size() == 1 ? "One class has" : rare.size() + " classes have",
                  FEW_ROWS,
                  examples(rare)));
    }
    names.stream()
        .map(this::mergedSpellings)
        .flatMap(Optional::stream)
        .findFirst()
        .ifPresent(warnings::add);
    if (task == Task.AUTO && names.size() > FEW_VALUES && areAmounts(names)) {
      warnings.add(
          "The label %s looks like amounts, such as %s, and was taken for classes. To predict a number, write it with no unit or separator."
              .formatted(quoted, examples(names)));
    }
    return warnings;
  }

  /** Tells of spellings that the user may have meant as two classes, as 1 and 1.0 never are. */
  private Optional<String> mergedSpellings(String spelling) {
    List<String> all = List.copyOf(spellingsOf(spelling).keySet());
    if (Double.isNaN(numberOf(spelling))) {
      return all.size() == 1
          ? Optional.empty()
          : Optional.of(
              "Spellings that differ only in case or width are one class, such as %s."
                  .formatted(examples(all)));
    }
    return all.stream()
                .map(each -> EMPTY_FRACTION.matcher(each).replaceFirst(""))
                .distinct()
                .count()
            == 1
        ? Optional.empty()
        : Optional.of(
            "Spellings of one number are one class, such as %s. To keep codes apart, start them with a letter."
                .formatted(examples(all)));
  }

  /** Tells whether all are numbers in one unit, if they were read as a feature's are. */
  private static boolean areAmounts(List<String> names) {
    Set<String> units = new HashSet<>();
    for (String each : names) {
      Amount amount = Amount.read(each, false);
      amount = amount == null ? Amount.read(each, true) : amount;
      if (amount == null) {
        return false;
      }
      units.add(amount.unit());
    }
    return units.size() == 1;
  }

  private static double numberOf(String spelling) {
    return Cells.parse(Classes.key(spelling));
  }

  private boolean isOfClasses() {
    if (task != Task.AUTO || spellings.isEmpty()) {
      return task == Task.CLASSIFICATION && !spellings.isEmpty();
    }
    return machines.hasClasses(spellings.size())
        || (words > numbers && 4 * decimals < words && numericKeys().size() <= MANY_VALUES);
  }

  /**
   * Zeros and ones, a few whole numbers that follow no scale, or a few codes and a word that is too
   * common for a slip.
   */
  private boolean mayBeClasses() {
    return spellings.size() <= MOST_CODES
        && (numericKeys().equals(Set.of("0", "1"))
            || (words > numbers / 10 && spellings.size() <= FEW_VALUES)
            || areUnevenCodes());
  }

  private boolean areUnevenCodes() {
    double[] codes = numericKeys().stream().mapToDouble(Cells::parse).sorted().toArray();
    return numbers >= FEW_ROWS * FEW_VALUES
        && Arrays.stream(codes).allMatch(code -> code == Math.rint(code))
        && IntStream.range(2, codes.length)
            .anyMatch(i -> codes[i] - codes[i - 1] != codes[1] - codes[0])
        && codes[codes.length - 1] - codes[0] > 2 * codes.length;
  }

  private Set<String> numericKeys() {
    return spellings.keySet().stream()
        .filter(key -> !Double.isNaN(Cells.parse(key)))
        .collect(Collectors.toSet());
  }

  /** Returns each class's commonest spelling: numbers by size, and then words by their letters. */
  private List<String> inOrder() {
    return spellings.values().stream()
        .map(counts -> Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey())
        .sorted(Comparator.comparingDouble(LabelSurvey::numberOf).thenComparing(Classes::key))
        .toList();
  }

  private Map<String, Integer> spellingsOf(String spelling) {
    return spellings.getOrDefault(Classes.key(spelling), new TreeMap<>());
  }

  private int rows(String spelling) {
    return spellingsOf(spelling).values().stream().mapToInt(Integer::intValue).sum();
  }

  private static String examples(List<String> names) {
    return names.stream().limit(EXAMPLES).map(Cells::quote).collect(Collectors.joining(", "));
  }
}
