package io.cobrastreams.history;

import java.time.LocalDate;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;

/**
 * Tests whether the day of the month matters. Where it does not, it only lets trees tell the dates
 * apart and learn them by heart.
 */
final class MonthlyPattern {
  private static final int LEAST_DAYS = 75;

  /** Chance alone passes this in about one of a thousand series. */
  private static final double CLEAR_RATIO = 2.1;

  private MonthlyPattern() {}

  /** Takes the labels of each day since 1970. */
  static boolean isIn(Map<Long, DoubleSummaryStatistics> byDay) {
    Map<LocalDate, Double> surprises = new TreeMap<>();
    byDay.forEach(
        (day, labels) -> {
          DoubleSummaryStatistics before = byDay.get(day - 7);
          DoubleSummaryStatistics after = byDay.get(day + 7);
          if (before != null && after != null) {
            surprises.put(
                LocalDate.ofEpochDay(day),
                labels.getAverage() - (before.getAverage() + after.getAverage()) / 2);
          }
        });
    return surprises.size() >= LEAST_DAYS
        && (ratio(surprises, LocalDate::getDayOfMonth) > CLEAR_RATIO
            || ratio(surprises, date -> date.lengthOfMonth() - date.getDayOfMonth()) > CLEAR_RATIO);
  }

  /** Returns Fisher's ratio of the variance between groups to that within them. */
  private static double ratio(Map<LocalDate, Double> values, ToIntFunction<LocalDate> group) {
    double[] sums = new double[32];
    int[] counts = new int[sums.length];
    double squares = 0;
    for (Map.Entry<LocalDate, Double> each : values.entrySet()) {
      sums[group.applyAsInt(each.getKey())] += each.getValue();
      counts[group.applyAsInt(each.getKey())]++;
      squares += each.getValue() * each.getValue();
    }
    double between = 0;
    int groups = 0;
    for (int at = 0; at < sums.length; at++) {
      between += counts[at] == 0 ? 0 : sums[at] * sums[at] / counts[at];
      groups += counts[at] == 0 ? 0 : 1;
    }
    return between / groups / ((squares - between) / (values.size() - groups));
  }
}
