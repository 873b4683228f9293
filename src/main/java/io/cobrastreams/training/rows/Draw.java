package io.cobrastreams.training.rows;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.HistorySurvey;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Rows drawn from across a whole history, with the features that each would have had.
 *
 * @param rows in the order of the draw, so that the first of them are a fair draw as well
 * @param wanted how many would have been drawn, had the heap room for them
 */
public record Draw(
    LabelScan labels, HistorySpec spec, List<Row> rows, int wanted, FeatureSource features) {
  /** The newest rows are this many times as likely to be drawn as the oldest. */
  private static final int RECENCY = 8;

  private static final int LEAST_WINDOW = 1000;
  private static final int LARGEST_WINDOW = History.ROWS_KEPT / 2;

  /** The live matrix is calibrated this often while its rows are replaced once. */
  private static final int STEPS_PER_WINDOW = 20;

  private static final long LEAST_STEP = 1000;

  /** A row's features and their table take about this much, and each of its cells the next. */
  private static final int BYTES_BESIDE_A_ROW = 700;

  private static final int BYTES_OF_A_TEXT = 60;

  private record Ticket(double number, LabelledRow row) {}

  /**
   * Draws at most so many rows, in at most so many bytes. A small history is taken whole.
   *
   * @param survey of these labels, of which there must be some
   */
  public static Draw of(
      LabelScan labels, HistorySurvey survey, int size, long bytes, double coverage) {
    HistorySpec spec = plan(labels.timeline(), survey, coverage);
    List<LabelledRow> drawn =
        lowestTickets(labels, survey, (int) Math.min(size, 1 + bytes / BYTES_BESIDE_A_ROW));
    List<Row> rows = new ArrayList<>();
    List<EntityTime> places = new ArrayList<>();
    for (long left = bytes; rows.size() < drawn.size() && left > 0; ) {
      LabelledRow next = drawn.get(rows.size());
      Row row = next.row().get();
      rows.add(row);
      places.add(new EntityTime(next.observation().entity(), next.observation().time()));
      left -= bytesOf(row);
    }
    int wanted = (int) Math.max(drawn.size(), Math.min(size, survey.extent().labels()));
    return new Draw(labels, spec, rows, wanted, labels.features(spec.features(), places));
  }

  /** Writes a drawn row's calendar and history features into its vector, and returns its time. */
  public long write(Row row, double[] vector, FeatureSchema schema) {
    long time = spec.timeline().timeOf(row);
    features.write(spec.timeline().entityOf(row), time, vector, schema.derivedOffset());
    return time;
  }

  private static HistorySpec plan(TimeSpec timeline, HistorySurvey survey, double coverage) {
    Seasonality seasonality = survey.seasonality();
    double pace = survey.pace();
    // A window of one night would know nothing of the day's errors.
    double cycle =
        seasonality.seasons().contains(Season.DAY)
            ? Duration.ofDays(1).toMillis()
            : 4.0 * seasonality.cadence();
    int window = (int) Math.max(LEAST_WINDOW, Math.min(LARGEST_WINDOW, 1.5 * cycle / pace));
    long step = Math.max(LEAST_STEP, (long) (pace * window / STEPS_PER_WINDOW));
    return new HistorySpec(
        new HistoryFeatures(timeline, seasonality, survey.sample()),
        survey.extent(),
        survey.newest(),
        step,
        window,
        coverage);
  }

  /** A ticket follows from a row alone, so a refit keeps most rows and their order is no matter. */
  private static List<LabelledRow> lowestTickets(LabelScan labels, HistorySurvey survey, int size) {
    Comparator<Ticket> lowestFirst = Comparator.comparingDouble(Ticket::number);
    PriorityQueue<Ticket> lowest = new PriorityQueue<>(lowestFirst.reversed());
    long warmFrom = survey.warmFrom();
    for (LabelledRow row : labels.rows()) {
      // The first rows lack the seasons that records will have, so they only fill up a draw.
      double chance =
          row.observation().ticket() + (row.observation().time() < warmFrom ? RECENCY : 0);
      if (lowest.size() < size || chance / RECENCY < lowest.element().number) {
        double youth = survey.shareUpTo(row.observation().time());
        lowest.add(new Ticket(chance / (1 + (RECENCY - 1) * youth * youth), row));
        if (lowest.size() > size) {
          lowest.remove();
        }
      }
    }
    return lowest.stream().sorted(lowestFirst).map(Ticket::row).toList();
  }

  private static long bytesOf(Row row) {
    long bytes = BYTES_BESIDE_A_ROW + (long) row.size() * (Double.BYTES + Integer.BYTES);
    for (int cell = 0; cell < row.size(); cell++) {
      bytes += row.isText(cell) ? BYTES_OF_A_TEXT + row.text(cell).length() : 0;
    }
    return bytes;
  }
}
