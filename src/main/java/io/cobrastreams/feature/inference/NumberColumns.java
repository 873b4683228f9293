package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Matching;
import io.cobrastreams.feature.schema.NumberFeature;
import io.cobrastreams.feature.schema.QuantityFeature;
import io.cobrastreams.feature.text.Amount;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Makes features of columns of numbers, bare or with units. */
final class NumberColumns {
  private static final int DRIFT_BINS = 10;
  private static final int MOST_UNITS = 4;
  private static final int ROWS_FOR_A_UNIT = 3;
  private static final int FEW_WORDS = 3;

  /** With fewer values than this, 2WD and 4WD or 1A and 1B are levels and not amounts. */
  private static final int VALUES_FOR_MIXED_UNITS = 20;

  private static final Pattern THOUSANDS_BY_POINT =
      Pattern.compile("\\D*[1-9]\\d{0,2}\\.\\d{3}\\D*");

  private final Findings found;

  NumberColumns(Findings found) {
    this.found = found;
  }

  /** Adds a column of bare numbers, in which any word is a gap. */
  void addNumbers(ColumnProfile column) {
    List<String> gapWords = found.gapWords(column, "numbers", column.words());
    found.features.add(feature(column, column.numbers(), gapWords, false));
  }

  /** Adds a machine's output, which is taken as it comes. */
  void addCarried(ColumnProfile column) {
    List<String> gapWords = found.gapWords(column, "numbers", column.words());
    found.features.add(
        describe(column.name(), column.numbers(), gapWords, List.of(), false, false));
  }

  /** Adds the column if it holds amounts with units or separators, and tells whether it does. */
  boolean addAmounts(ColumnProfile column, boolean ordered) {
    int withPoint = readable(column, false);
    int withComma = readable(column, true);
    boolean decimalComma =
        withComma > withPoint || (withComma == withPoint && groupsByPoints(column));
    if (Math.max(withPoint, withComma) == 0) {
      return false;
    }
    Map<String, DoubleStream.Builder> values = new HashMap<>();
    Map<String, Integer> counts = new HashMap<>();
    column.forEach(
        (row, cell) -> {
          Amount amount = QuantityFeature.amount(row, cell, decimalComma);
          if (amount != null) {
            counts.merge(amount.unit(), 1, Integer::sum);
          }
        });
    List<String> units = units(counts);
    Map<String, Integer> strays = new HashMap<>();
    column.forEach(
        (row, cell) -> {
          Amount amount = QuantityFeature.amount(row, cell, decimalComma);
          String unit =
              amount == null || (amount.unit().isEmpty() && units.size() == 1)
                  ? units.get(0)
                  : amount.unit();
          if (amount != null && units.contains(unit)) {
            values
                .computeIfAbsent(unit, unused -> DoubleStream.builder())
                .add(FeatureSchema.bounded(amount.value()));
          } else {
            strays.merge(Matching.EXACT.spelling(row, cell), 1, Integer::sum);
          }
        });
    List<double[]> sorted =
        units.stream()
            .map(
                unit ->
                    values.getOrDefault(unit, DoubleStream.builder()).build().sorted().toArray())
            .toList();
    boolean readsWords = Findings.sum(strays) < column.wordCount();
    if (!readsWords || !(ordered || areAmounts(column, sorted, strays))) {
      return false;
    }
    List<String> gapWords = found.gapWords(column, "numbers", strays);
    List<NumberFeature> parts =
        sorted.stream()
            .map(numbers -> feature(column, numbers, gapWords, units.size() > 1))
            .toList();
    QuantityFeature feature = new QuantityFeature(column.name(), decimalComma, units, parts);
    found.features.add(feature);
    if (units.size() > 1) {
      found.warnings.add(
          "%s has numbers %s. They are not converted, so one unit throughout would teach more."
              .formatted(column.quoted(), feature.summary()));
    }
    return true;
  }

  private static boolean areAmounts(
      ColumnProfile column, List<double[]> sorted, Map<String, Integer> strays) {
    long distinct =
        sorted.stream()
            .flatMapToDouble(Arrays::stream)
            .distinct()
            .limit(VALUES_FOR_MIXED_UNITS + 1)
            .count();
    int slips = Math.max(1, column.size() / 50);
    // As among bare numbers, a common word beside few values makes them all levels.
    return distinct > VALUES_FOR_MIXED_UNITS
        ? Findings.beyond(strays, FEW_WORDS) <= slips
        : sorted.size() == 1 && distinct > 1 && Findings.sum(strays) <= slips;
  }

  private static int readable(ColumnProfile column, boolean decimalComma) {
    return column.words().entrySet().stream()
        .filter(word -> Amount.read(word.getKey(), decimalComma) != null)
        .mapToInt(Map.Entry::getValue)
        .sum();
  }

  /** Tells 950 € beside 1.200 € from prices that all have three decimals. */
  private static boolean groupsByPoints(ColumnProfile column) {
    List<String> dotted =
        column.words().keySet().stream().filter(word -> word.contains(".")).toList();
    return !dotted.isEmpty()
        && dotted.stream().allMatch(THOUSANDS_BY_POINT.asMatchPredicate())
        && column.words().keySet().stream()
            .anyMatch(word -> !word.contains(".") && word.matches("\\D*\\d{3}\\D*"));
  }

  /** Returns the units that are more than a slip, commonest first. */
  private static List<String> units(Map<String, Integer> counts) {
    List<String> all = ColumnProfile.commonestFirst(counts);
    List<String> units =
        all.stream()
            .filter(
                unit -> unit.equals(all.get(0)) || counts.getOrDefault(unit, 0) >= ROWS_FOR_A_UNIT)
            .limit(MOST_UNITS)
            .toList();
    List<String> named = units.stream().filter(unit -> !unit.isEmpty()).toList();
    // Beside $5 a bare 5 is dollars, but beside 5k it is not thousands.
    return named.size() == 1 && Amount.isCurrency(named.get(0)) ? named : units;
  }

  private NumberFeature feature(
      ColumnProfile column, double[] sorted, List<String> gapWords, boolean oneOfSeveral) {
    List<Double> wild = found.rules.plain() ? List.of() : wildValues(sorted);
    double[] tame =
        wild.isEmpty()
            ? sorted
            : Arrays.stream(sorted).filter(value -> !wild.contains(value)).toArray();
    if (!wild.isEmpty()) {
      found.warnings.add(
          "%s is %s%s in %s, far from all its other values. That counted as a gap."
              .formatted(
                  column.quoted(),
                  Cells.spell(wild.get(0)),
                  wild.size() > 1 ? " or the like" : "",
                  Wording.count(sorted.length - tame.length, "row")));
    }
    boolean yesNo =
        !found.rules.plain()
            && gapWords.isEmpty()
            && Arrays.stream(tame).allMatch(value -> value == 0 || value == 1);
    return describe(
        column.name(),
        tame,
        gapWords,
        wild,
        oneOfSeveral || found.marks(found.rows - tame.length),
        yesNo);
  }

  private static List<Double> wildValues(double[] sorted) {
    return WildValues.among(sorted).stream()
        .map(WildValues.Suspect::value)

        // Where a feature is -1, the machines can make of that what they like.
        .filter(value -> value != -1)
        .toList();
  }

  private NumberFeature describe(
      String name,
      double[] sorted,
      List<String> gapWords,
      List<Double> wild,
      boolean marksGaps,
      boolean yesNo) {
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
    int gaps = found.rows - n;
    counts[counts.length - 1] = gaps;
    double median = (sorted[(n - 1) / 2] + sorted[n / 2]) / 2;
    return new NumberFeature(
        name,
        median,
        sorted[0],
        sorted[n - 1],
        gaps,
        gapWords,
        edges,
        ColumnProfile.shares(counts, found.rows),
        wild,
        marksGaps,
        yesNo);
  }
}
