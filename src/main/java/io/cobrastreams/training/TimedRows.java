package io.cobrastreams.training;

import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Rhythm;
import io.cobrastreams.history.Timeline;
import io.cobrastreams.model.Temporal;
import java.util.List;

/** The training rows' history, and the features that it gives each of them. */
final class TimedRows {
  /** The live matrix is calibrated again after about this many rows. */
  private static final int ROWS_PER_STEP = 50;

  private static final long LEAST_STEP = 1000;

  private TimedRows() {}

  /** Gathers the history of rows that all have a label and a time. */
  static Temporal gather(Timeline timeline, List<Row> rows) {
    History all = new History(timeline, 0);
    all.learn(rows);
    History held = new History(timeline, 0);
    held.hold(all.observations().stream());
    long[] times = rows.stream().mapToLong(timeline::timeOf).sorted().toArray();
    return new Temporal(
        new HistoryFeatures(timeline, Rhythm.of(held)), held, newest(times), step(times));
  }

  /** Returns the newest rows. Those of one time are all kept, or their order would choose. */
  static List<Row> newest(Timeline timeline, List<Row> rows, int count) {
    long from = rows.stream().mapToLong(timeline::timeOf).sorted().toArray()[rows.size() - count];
    return rows.stream().filter(row -> timeline.timeOf(row) >= from).toList();
  }

  /** Writes a row's calendar and history features into its vector, and returns its time. */
  static long write(Temporal temporal, Row row, double[] vector, FeatureSchema schema) {
    Timeline timeline = temporal.features().timeline();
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

  private static long step(long[] times) {
    int quarter = times.length / 4;
    long middleHalf = times[times.length - 1 - quarter] - times[quarter];
    return Math.max(LEAST_STEP, middleHalf * ROWS_PER_STEP / (times.length - 2 * quarter));
  }
}
