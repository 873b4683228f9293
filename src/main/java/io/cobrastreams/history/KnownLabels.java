package io.cobrastreams.history;

import io.cobrastreams.feature.inference.WildValues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The labels of one entity that a record may use: the newest of those whose delay is over. */
final class KnownLabels {
  /** What is worked out from fewer labels is not worth the heap that keeping it would take. */
  private static final int LEAST_TO_KEEP = 32;

  private static final int LEAST_FOR_OWN_RANGE = 8;
  private static final int LABELS_IN_OWN_RANGE = 64;

  private final Series series;
  private final HistoryFeatures plan;
  private final long cadence;
  private final int from;
  private final int to;
  private final LabelRange range;
  private double @Nullable [] fadingMeans;
  private @Nullable Smoothing smoothing;

  private KnownLabels(Series series, int to, HistoryFeatures plan) {
    this.series = series;
    this.plan = plan;
    this.to = to;
    cadence = plan.seasonality().cadence();
    from = Math.max(0, to - History.LABELS_READ);
    range =
        plan.outlook() == null || to < LEAST_FOR_OWN_RANGE
            ? plan.seasonality().labels()
            : ownRange();
  }

  /** Takes the labels up to a time. They serve every record until the entity's next label. */
  @SuppressWarnings("ReferenceEquality") // A model has one plan.
  static KnownLabels of(Series series, long upTo, HistoryFeatures plan) {
    int to = series.countUpTo(upTo);
    KnownLabels kept = series.known;
    if (kept != null && kept.to == to && kept.plan == plan) {
      return kept;
    }
    KnownLabels known = new KnownLabels(series, to, plan);
    series.known = to < LEAST_TO_KEEP ? null : known;
    return known;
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

  /** Returns the mean of a column over the rows less than a radius away from a time, or NaN. */
  double columnAround(int column, long time, long radius) {
    double sum = 0;
    int count = 0;
    for (int place = end(time + radius - 1) - 1;
        place >= from && series.time(place) > time - radius;
        place--) {
      double number = series.numbers(place).get(column);
      sum += Double.isNaN(number) ? 0 : number;
      count += Double.isNaN(number) ? 0 : 1;
    }
    return sum / count;
  }

  /** Returns a column's number in a row, counting back as {@link #back} does; or NaN. */
  double columnBack(int column, int steps) {
    return series.numbers(to - 1 - steps).get(column);
  }

  /** Returns the time of a label, counting back as {@link #back} does. */
  long timeBack(int steps) {
    return series.time(to - 1 - steps);
  }

  /** Returns the milliseconds by which the calendar was ahead of UTC at a time. */
  long offsetAt(long time) {
    int written =
        series.hasOffsets() && to > from ? series.offset(Math.max(from, end(time) - 1)) : 0;
    return plan.timeline().offsetAt(time, written);
  }

  /** Returns the {@link FadingMeans}. */
  double[] fadingMeans() {
    if (fadingMeans == null) {
      fadingMeans = FadingMeans.of(this);
    }
    return fadingMeans;
  }

  Smoothing smoothing(Outlook outlook) {
    if (smoothing == null) {
      smoothing = new Smoothing(this, plan.seasonality(), outlook);
    }
    return smoothing;
  }

  /** What is wild for a kiosk is not for a supermarket. Labels that never vary tell nothing. */
  private LabelRange ownRange() {
    double[] newest = new double[Math.min(to, LABELS_IN_OWN_RANGE)];
    Arrays.setAll(newest, back -> series.label(to - 1 - back));
    Arrays.sort(newest);
    LabelRange own = LabelRange.of(newest, newest.length / 24);
    return own.high() > own.low() ? own : plan.seasonality().labels();
  }

  /** A wild label, such as 999999 for "unknown", counts only once the next or last is like it. */
  private double label(int place) {
    double label = series.label(place);
    if (!range.isWildDifference(label - range.typical())
        || (place + 1 < to && !range.isWildDifference(label - series.label(place + 1)))) {
      return label;
    }
    if (place == from) {
      // A first label may well be that of an entity unlike the others.
      return plan.outlook() == null || WildValues.isSentinel(label) ? range.typical() : label;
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
