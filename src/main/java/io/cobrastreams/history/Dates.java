package io.cobrastreams.history;

import io.cobrastreams.feature.time.Spans;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a model knows of dates, beyond the seasons in which it reads labels.
 *
 * @param daysOfTheMonth whether the labels follow them
 * @param holidays days since 1970, rising. A model holds them, so no later calendar changes it.
 * @param daysInAStep how many days a row stands for, at least 1
 * @param cycles the day or the week, where the rows span it but are too dense or too uneven to have
 *     it as a season
 */
public record Dates(
    boolean daysOfTheMonth, List<Integer> holidays, int daysInAStep, List<Season> cycles) {
  public static final Dates NONE = new Dates(false, List.of(), 1, List.of());

  /** Returns what suits a history. */
  public static Dates of(Seasonality seasonality, HistorySurvey survey, List<Integer> holidays) {
    return new Dates(
        seasonality.cadence() <= Spans.DAY && survey.showsDaysOfTheMonth(),
        holidays,
        (int) Math.max(1, seasonality.cadence() / Spans.DAY),
        Stream.of(Season.DAY, Season.WEEK)
            .filter(cycle -> !seasonality.seasons().contains(cycle))
            .filter(
                cycle ->
                    cycle.millis >= 2 * survey.finestStep()
                        && survey.newest() - survey.extent().first() >= cycle.millis * 9 / 10)
            .toList());
  }

  /** Counts the holidays in so many days. */
  int holidaysIn(long first, int days) {
    return before(first + days) - before(first);
  }

  private int before(long day) {
    int found = Collections.binarySearch(holidays, (int) day);
    return found >= 0 ? found : -found - 1;
  }
}
