package io.cobrastreams.history;

import io.cobrastreams.feature.time.Spans;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the history shows of how labels come, which decides the features that history gives.
 *
 * @param cadence the usual milliseconds from one of an entity's times to its next
 * @param round about how many labels it takes to hear from every entity; 0 without entities
 * @param seasons the periods that the rows resolve and span, shortest first
 * @param spansAYear whether a date has come round again, which is enough for the calendar
 */
public record Seasonality(
    long cadence, int round, List<Season> seasons, LabelRange labels, boolean spansAYear) {
  static final int LARGEST_ROUND = 256;

  public Seasonality {
    if (cadence < 1 || round < 0) {
      throw new IllegalArgumentException("the seasonality of the labels is out of range");
    }
  }

  /**
   * Measures it on a fair sample of the labels. Each array is sorted.
   *
   * @param cadence as {@link #usual} gives it
   */
  static Seasonality of(
      TimeSpec timeline, long[] times, long cadence, double[] labels, long entities) {
    // Less the ends, where a mistyped year would lie.
    long span = times[times.length - 1 - times.length / 200] - times[times.length / 200];

    List<Season> seasons =
        Stream.of(Season.DAY, Season.WEEK, Season.YEAR)
            .filter(season -> shows(season, cadence, span))
            .toList();

    return new Seasonality(
        cadence,
        timeline.entity() == null ? 0 : (int) Math.min(LARGEST_ROUND, entities),
        seasons.isEmpty() && shows(Season.HOUR, cadence, span) ? List.of(Season.HOUR) : seasons,
        timeline.classes() == null
            ? LabelRange.of(labels, labels.length / 100)
            : LabelRange.ofClasses(labels),
        times[times.length - 1] - times[0] > Season.YEAR.millis && span > Season.YEAR.millis / 2);
  }

  /** Returns one of some sorted gaps, as whole months if the gaps vary as months do. */
  static long usual(long[] gaps, int place) {
    boolean vary = gaps[gaps.length * 9 / 10] - gaps[gaps.length / 10] > Spans.DAY / 2;
    return vary ? Spans.recognized(gaps[place]) : gaps[place];
  }

  /** Returns a season's length. Labels a week or more apart have no weekday to keep. */
  long period(Season season) {
    return season == Season.YEAR && cadence >= Season.WEEK.millis
        ? 12 * Spans.MONTH
        : season.millis;
  }

  /** Returns the steps in the shortest season, or 1 if there is none. */
  public int stepsInASeason() {
    return seasons.isEmpty() ? 1 : stepsIn(period(seasons.get(0)));
  }

  /** Returns how many of the usual steps lie in a span, to the nearest one. */
  public int stepsIn(long span) {
    return (int) Math.min(Integer.MAX_VALUE, Math.round((double) span / cadence));
  }

  private static boolean shows(Season season, long cadence, long span) {
    return season.millis >= 2 * cadence
        && span >= season.millis + season.millis / 4
        && season.millis / cadence < History.LABELS_READ;
  }
}
