package io.cobrastreams.history;

/** The labels of one entity that a record may use: the newest of those whose delay is over. */
final class KnownLabels {
  /** The means of fewer labels are not worth the heap that keeping them would take. */
  private static final int LEAST_TO_KEEP_MEANS = 32;

  private final Series series;
  private final long cadence;
  private final LabelRange range;
  private final int from;
  private final int to;

  /** Takes the labels up to a time. */
  KnownLabels(Series series, long upTo, Seasonality seasonality) {
    this.series = series;
    cadence = seasonality.cadence();
    range = seasonality.labels();
    to = series.countUpTo(upTo);
    from = Math.max(0, to - History.LABELS_READ);
  }

  int count() {
    return to - from;
  }

  long newestTime() {
    return series.time(to - 1);
  }

  /** Returns a label, counting back from the newest, which is 0. */
  double back(int steps) {
    return label(to - 1 - steps);
  }

  /** Returns the mean label of the newest time up to the given one, or NaN. */
  double asOf(long time) {
    int end = end(time);
    return end == from ? Double.NaN : meanBack(end, series.time(end - 1) - 1);
  }

  /** Returns the mean label less than a radius away from a time, or NaN. */
  double around(long time, long radius) {
    return meanBack(end(time + radius - 1), time - radius);
  }

  /** Returns the {@link FadingMeans}, which serve every record until the entity's next label. */
  double[] fadingMeans() {
    FadingMeans kept = series.means;
    if (kept != null && kept.labels() == to && kept.range().equals(range)) {
      return kept.values();
    }
    double[] means = FadingMeans.of(this);
    series.means = to < LEAST_TO_KEEP_MEANS ? null : new FadingMeans(to, range, means);
    return means;
  }

  /** A wild label, such as 999999 for "unknown", counts only once the next or last is like it. */
  private double label(int place) {
    double label = series.label(place);
    if (!range.isWildDifference(label - range.typical())
        || (place + 1 < to && !range.isWildDifference(label - series.label(place + 1)))) {
      return label;
    }
    if (place == from) {
      return range.typical();
    }
    double before = series.label(place - 1);
    return range.isWildDifference(label - before) ? before : label;
  }

  private double meanBack(int end, long after) {
    double sum = 0;
    int place = end;
    while (place > from && series.time(place - 1) > after) {
      sum += label(--place);
    }
    return sum / (end - place);
  }

  private int end(long time) {
    if (to == from || time >= newestTime()) {
      return to;
    }
    int guess = to - (int) Math.min(count(), (newestTime() - time) / cadence);
    return Math.max(from, series.countUpTo(time, guess));
  }
}
