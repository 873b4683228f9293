package io.cobrastreams.training.rows;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Signal;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.HistorySurvey;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.machine.ForwardFolds;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Horizon;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Rows drawn from across a whole history, with the features that each would have had.
 *
 * @param rows in the order of the draw, so that the first of them are a fair draw as well
 * @param wanted how many would have been drawn, had the heap room for them
 * @param turns at how many steps of a horizon each is used
 */
public record Draw(
    LabelScan labels,
    HistorySpec spec,
    List<Row> rows,
    int wanted,
    int turns,
    FeatureSource features,
    Surplus surplus) {
  /** Under a horizon, few rows are each used at several steps, up to this many uses in all. */
  private static final int ENOUGH_USES = 40_000;

  private static final int MOST_TURNS = 8;
  private static final int PARTS_FOR_THE_GAP = 8;

  /** A row's features and their table take about this much, and each of its cells the next. */
  private static final int BYTES_BESIDE_A_ROW = 700;

  private static final int BYTES_OF_A_TEXT = 60;

  /**
   * Draws at most so many rows, in at most so many bytes. A small history is taken whole.
   *
   * @param candidates the labels, with any that absent steps get. There must be some.
   * @param survey of those
   */
  public static Draw of(
      LabelScan labels,
      LabelScan candidates,
      HistorySurvey survey,
      HistorySpec spec,
      int size,
      long bytes) {
    Tickets tickets =
        new Tickets(candidates, survey, spec, (int) Math.min(size, 1 + bytes / BYTES_BESIDE_A_ROW));
    List<LabelledRow> drawn = tickets.lowest();
    Horizon horizon = spec.horizon();
    int turns =
        horizon == null
            ? 1
            : Math.max(
                1,
                Math.min(
                    Math.min(MOST_TURNS, horizon.trainedSteps()),
                    Math.min(size, ENOUGH_USES) / drawn.size()));
    List<Row> rows = new ArrayList<>();
    List<EntityTime> places = new ArrayList<>();
    for (long left = bytes; rows.size() < drawn.size() && left > 0; ) {
      LabelledRow next = drawn.get(rows.size());
      Row row = next.row().get();
      rows.add(row);
      places.addAll(uses(spec, labels.timeline().place(next.observation()), turns));
      left -= bytesOf(row);
    }
    int wanted =
        (int)
            Math.max(
                drawn.size(),
                drawn.size() < 1 + bytes / BYTES_BESIDE_A_ROW
                    ? 0
                    : Math.min(size, survey.extent().labels()));
    FeatureSource features = labels.features(spec.features(), places);
    return new Draw(
        labels,
        spec.validatedUpTo(validatedLead(spec, places, features)),
        rows,
        wanted,
        turns,
        features,
        tickets.surplus(drawn, rows));
  }

  /** Returns the same rows, with some features of activity, and less some of history. */
  public Draw counting(List<Signal> signals, List<Integer> muted, Activity.Habits habits) {
    HistorySpec chosen = spec.counting(signals, muted, habits);
    List<EntityTime> places =
        signals.isEmpty() && muted.isEmpty()
            ? List.of()
            : rows.stream().map(labels.timeline()::place).toList();
    FeatureSource history = muted.isEmpty() ? features : labels.features(chosen.features(), places);
    return new Draw(
        labels,
        chosen,
        rows,
        wanted,
        turns,
        chosen.activity().after(history, labels, places),
        surplus);
  }

  /** Returns a drawn row with its calendar and history features, once for each of its uses. */
  public Stream<Example> examples(Row row, double label, FeatureSchema schema) {
    double[] cells = schema.encodeLeniently(row);
    return uses(spec, labels.timeline().place(row), turns).stream()
        .map(
            place -> {
              double[] vector = cells.clone();
              features.write(place, vector, schema.derivedOffset());
              return new Example(vector, label, place, row);
            });
  }

  private static List<EntityTime> uses(HistorySpec spec, EntityTime row, int turns) {
    return IntStream.range(0, turns)
        .mapToObj(turn -> spec.inHindsight(row, (double) turn / turns))
        .toList();
  }

  /** Where labels come at uneven times, a long wait is nothing new, and gets some leeway. */
  private static long validatedLead(
      HistorySpec spec, List<EntityTime> places, FeatureSource features) {
    double[] vector = new double[spec.features().names().size()];
    long[] leads =
        places.stream()
            .filter(place -> features.write(place, vector, 0))
            .mapToLong(place -> spec.features().leadIn(vector, 0))
            .sorted()
            .toArray();
    if (leads.length == 0) {
      return Long.MAX_VALUE;
    }
    long cadence = spec.features().seasonality().cadence();
    long nearlyLongest = leads[leads.length - 1 - leads.length / 100];
    Horizon horizon = spec.horizon();
    if (horizon != null) {
      return Math.min(horizon.trainedSteps() * cadence, longestJudged(spec, places));
    }
    boolean uneven = leads[leads.length * 9 / 10] - leads[leads.length / 10] > cadence / 2;
    return uneven ? 2 * leads[leads.length - 1] : nearlyLongest;
  }

  /** Returns how far past its origin a row can lie, and still be judged by forward validation. */
  private static long longestJudged(HistorySpec spec, List<EntityTime> places) {
    long cadence = spec.features().seasonality().cadence();
    return folds(spec, places)
        .map(ForwardFolds::longestReach)
        .map(reach -> (reach + cadence) / cadence * cadence)
        .orElse(cadence);
  }

  /**
   * Plans folds forward in time. A short history cannot spare a whole horizon between its parts.
   */
  public static Optional<ForwardFolds> folds(HistorySpec spec, List<EntityTime> rows) {
    long[] times = rows.stream().mapToLong(EntityTime::time).toArray();
    Horizon horizon = spec.horizon();
    if (horizon == null) {
      return ForwardFolds.of(times, spec.timeline().delayMillis());
    }
    long cadence = spec.features().seasonality().cadence();
    LongSummaryStatistics range = LongStream.of(times).summaryStatistics();
    long gap =
        Math.min(
            horizon.trainedSteps() * cadence,
            (range.getMax() - range.getMin()) / PARTS_FOR_THE_GAP);
    return ForwardFolds.of(
        times, rows.stream().mapToLong(EntityTime::upTo).toArray(), Math.max(cadence / 2 + 1, gap));
  }

  private static long bytesOf(Row row) {
    long bytes = BYTES_BESIDE_A_ROW + (long) row.size() * (Double.BYTES + Integer.BYTES);
    for (int cell = 0; cell < row.size(); cell++) {
      bytes += row.isText(cell) ? BYTES_OF_A_TEXT + row.text(cell).length() : 0;
    }
    return bytes;
  }
}
