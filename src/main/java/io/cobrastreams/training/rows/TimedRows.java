package io.cobrastreams.training.rows;

import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySpec;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;

/** The training rows' history, and the features that it gives each of them. */
public final class TimedRows {
  private static final int LEAST_WINDOW = 1000;
  private static final int LARGEST_WINDOW = History.ROWS_KEPT / 2;

  /** The live matrix is calibrated this often while its rows are replaced once. */
  private static final int STEPS_PER_WINDOW = 20;

  private static final long LEAST_STEP = 1000;

  private TimedRows() {}

  /** Gathers the history of rows that all have a label and a time. */
  public static HistorySpec gather(TimeSpec timeline, List<Row> rows, double coverage) {
    // Labels that tie are stored as they come, so the order of the rows must not reach them.
    List<Observation> labels =
        rows.stream()
            .map(timeline::observe)
            .sorted(
                Comparator.comparingLong(Observation::time).thenComparingInt(Observation::content))
            .toList();
    History held = new History(timeline, 0);
    held.hold(labels.stream().distinct());
    long[] times = labels.stream().mapToLong(Observation::time).toArray();
    Seasonality rhythm = Seasonality.of(held);
    double pace = pace(times);
    // A window of one night would know nothing of the day's errors.
    double cycle =
        rhythm.seasons().contains(Season.DAY)
            ? Duration.ofDays(1).toMillis()
            : 4.0 * rhythm.cadence();
    int window = (int) Math.max(LEAST_WINDOW, Math.min(LARGEST_WINDOW, 1.5 * cycle / pace));
    long step = Math.max(LEAST_STEP, (long) (pace * window / STEPS_PER_WINDOW));
    return new HistorySpec(
        new HistoryFeatures(timeline, rhythm), held, newest(times), step, window, coverage);
  }

  /** Returns the newest rows. Those of one time are all kept, or their order would choose. */
  public static List<Row> newest(TimeSpec timeline, List<Row> rows, int count) {
    long from = rows.stream().mapToLong(timeline::timeOf).sorted().toArray()[rows.size() - count];
    return rows.stream().filter(row -> timeline.timeOf(row) >= from).toList();
  }

  /** Writes a row's calendar and history features into its vector, and returns its time. */
  public static long write(HistorySpec temporal, Row row, double[] vector, FeatureSchema schema) {
    TimeSpec timeline = temporal.features().timeline();
    long time = timeline.timeOf(row);
    temporal
        .features()
        .write(temporal.history(), timeline.entityOf(row), time, vector, schema.derivedOffset());
    return time;
  }

  /** Passes over a few rows far beyond the rest: a mistyped year would keep the matrix still. */
  private static long newest(long[] times) {
    int last = times.length - 1;
    long span = times[last - last / 100] - times[0];
    while (times[last] > times[times.length - 1 - (times.length - 1) / 100] + span) {
      last--;
    }
    return times[last];
  }

  /** Returns the usual milliseconds from one row to the next. */
  private static double pace(long[] times) {
    int quarter = times.length / 4;
    long middleHalf = times[times.length - 1 - quarter] - times[quarter];
    return (double) Math.max(1, middleHalf) / (times.length - 2 * quarter);
  }
}
