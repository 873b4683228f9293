package io.cobrastreams.evaluation;

import io.cobrastreams.history.Series;
import java.util.stream.IntStream;

/**
 * An entity's labels as a forecast's judges see them from its origin.
 *
 * @param known how many of them lie up to the origin, at least 1
 * @param season in steps
 */
record PastLabels(Series series, int known, long cadence, int season) {
  /** Returns the mean size of the known labels' change in a season, or 0 if none is known. */
  double meanChange() {
    return IntStream.range(0, known)
        .mapToDouble(
            place -> Math.abs(series.label(place) - truthAt(series.time(place) - season * cadence)))
        .filter(change -> !Double.isNaN(change))
        .average()
        .orElse(0);
  }

  /** Returns the label of the last season at a step's slot, or else the one before that. */
  double seasonalNaive(int step) {
    long time = series.time(known - 1) - Math.floorMod(-step, season) * cadence;
    return series.label(Math.max(0, Math.min(known, series.countUpTo(time + cadence / 2)) - 1));
  }

  /** Returns the mean label of a step, known or not; NaN if it has none. */
  double truthAt(long time) {
    return IntStream.range(
            series.countUpTo(time - cadence / 2 - 1), series.countUpTo(time + (cadence - 1) / 2))
        .mapToDouble(series::label)
        .average()
        .orElse(Double.NaN);
  }
}
