package io.cobrastreams.promotion;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySpec;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Rows that have reached the trainer, among which are some that two models were not fitted on.
 *
 * @param column that of the label, which an imported file does not name
 * @param rows at least the newest {@link #MOST} by arrival
 */
public record NewLabels(String column, List<FittedRow> rows, Past past) {
  /** No comparison takes more labels than this. */
  public static final int MOST = 2000;

  /**
   * Where a row occurs more often than this on average, rows are alike by nature, and no copies.
   */
  private static final int NATURAL_REPEATS = 4;

  /** Returns when the last of them came. */
  public long newest() {
    return rows.stream().mapToLong(FittedRow::admitted).max().orElse(Long.MIN_VALUE);
  }

  /** Has both models predict the rows that came after both fits, and after a time. */
  Evidence evidence(Served candidate, Served serving, long after) {
    Label label = labelOf(candidate.model(), serving.model());
    long fitted = Math.max(after, Math.max(candidate.newestRow(), serving.newestRow()));
    List<Row> unseen =
        unseen(fitted, row -> label.isIn(row.row()), candidate.model(), serving.model());
    Loss measure = Loss.of(candidate.model(), unseen.stream().mapToDouble(label::of).toArray());
    CobraModel model = past.givenTo(candidate.model(), unseen);
    IdentityHashMap<Row, double[]> forecasts = new IdentityHashMap<>();
    for (Row row : unseen) {
      try {
        forecasts.put(row, measure.forecast(model.predict(row)));
      } catch (BadRecordException refused) {
        // Only a row that both can score compares them.
      }
    }
    return Evidence.of(
        candidate.model(),
        label,
        measure,
        forecasts,
        unseen.stream().filter(forecasts::containsKey).toList(),
        serving,
        past);
  }

  private Label labelOf(CobraModel candidate, CobraModel serving) {
    if (candidate.isFitted()) {
      return candidate.label();
    }
    return (serving.isFitted() ? serving.label() : new Label(column))
        .withClasses(candidate.label().classes());
  }

  /** Returns the newest of the usable rows that came after a time, oldest first. */
  List<Row> unseen(
      long after, Predicate<FittedRow> usable, CobraModel candidate, CobraModel serving) {
    TimeSpec timeline = candidate.timeline().orElse(null);
    // The time and the entity may be the record's own, and in none of its cells.
    Function<FittedRow, Object> identity =
        row ->
            timeline != null && timeline.hasTime(row.row())
                ? List.of(row.content(), timeline.entityOf(row.row()), timeline.timeOf(row.row()))
                : row.content();
    // A copy of a row that a model was fitted on would be no test of it.
    List<Object> earlier =
        rows.stream().filter(row -> row.admitted() <= after).map(identity).toList();
    Set<Object> distinct = new HashSet<>(earlier);
    Set<Object> seen = earlier.size() > NATURAL_REPEATS * distinct.size() ? Set.of() : distinct;
    List<Row> fresh =
        rows.stream()
            .filter(
                row ->
                    row.admitted() > after
                        && !seen.contains(identity.apply(row))
                        && usable.test(row))
            .filter(row -> timeline == null || timeline.hasTime(row.row()))
            .filter(row -> !isBackfill(row, candidate, serving))
            .sorted(
                Comparator.comparingLong(
                    row ->
                        timeline != null
                            ? timeline.timeOf(row.row())
                            : Math.min(row.timestamp(), row.admitted())))
            .map(FittedRow::row)
            .toList();
    return fresh.subList(Math.max(0, fresh.size() - MOST), fresh.size());
  }

  /** A row that is older than all which the serving model knew says nothing about today. */
  static boolean isBackfill(FittedRow row, CobraModel candidate, CobraModel serving) {
    TimeSpec timeline = candidate.timeline().orElse(null);
    HistorySpec known = serving.historySpec().orElse(null);
    return timeline != null
        && known != null
        && timeline.hasTime(row.row())
        && timeline.timeOf(row.row()) < known.extent().first();
  }
}
