package io.cobrastreams.promotion;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.training.ValidatedModel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The evidence on a candidate: what it and the serving model predict for rows that neither saw.
 *
 * <p>The candidate was fitted on the whole sample, but its fit predicted each row from machines
 * that had not seen that row, and with a time column from earlier rows only. So this costs no
 * second fit.
 *
 * @param newest the rows that came after the serving model, oldest first. If its errors changed
 *     among them, only those since the last change: they show the world as it is now.
 * @param unreadable whether the serving model refuses most new rows
 * @param backfilled whether rows have come that are older than all that the serving model knew
 * @param olderError the candidate's error on the rows that the serving model was fitted on
 * @param olderConstantError the error on those of a model without features
 */
record HoldOut(
    List<JudgedRow> newest,
    boolean unreadable,
    boolean backfilled,
    Loss measure,
    double olderError,
    double olderConstantError) {
  private static final int MOST_ROWS = 2000;
  private static final int FEWEST_SINCE_A_CHANGE = 20;
  // The best of up to 2,000 places is tried, and this keeps false alarms under 1 in 100.
  private static final double CHANGE_SCORE = 3.8;

  /**
   * A label, the two predictions of it, a constant's, and the features as the candidate reads them.
   */
  record JudgedRow(
      double truth, Attempt candidate, Attempt serving, Attempt constant, double[] features) {
    /** Returns how much further off the candidate is. */
    double excess() {
      return candidate.miss - serving.miss;
    }
  }

  /** A prediction as one number, its loss, and that loss as {@link Loss#shown}. */
  record Attempt(double value, double loss, double miss) {
    static Attempt of(Loss measure, double[] forecast, double label) {
      double loss = measure.loss(forecast, label);
      return new Attempt(measure.expected(forecast), loss, measure.shown(loss));
    }
  }

  /** Gathers the evidence on a candidate that was fitted on this sample. */
  static HoldOut of(
      ValidatedModel candidate,
      List<FittedRow> sample,
      @Nullable LabelScan history,
      Served serving) {
    List<Row> rows = sample.stream().map(FittedRow::row).toList();
    FeatureSchema schema = candidate.model().schema();
    Label label = candidate.model().label();
    List<double[]> heldOut = candidate.heldOut();
    List<Integer> validated =
        IntStream.range(0, rows.size()).filter(i -> heldOut.get(i).length > 0).boxed().toList();
    Loss measure =
        Loss.of(
            candidate.model(),
            validated.stream().mapToDouble(i -> label.of(rows.get(i))).toArray());
    // A copy of a row that the serving model saw would be no test of it.
    Set<ByteBuffer> seen =
        sample.stream()
            .filter(seenBy(serving))
            .map(FittedRow::content)
            .collect(Collectors.toSet());
    Map<Boolean, List<Integer>> bySeen =
        validated.stream()
            .collect(Collectors.partitioningBy(i -> seen.contains(sample.get(i).content())));
    Predicate<FittedRow> isBackfill = backfill(candidate.model(), serving);
    List<Integer> older = bySeen.getOrDefault(true, List.of());
    List<Integer> fresh =
        newestOf(
            bySeen.getOrDefault(false, List.of()).stream()
                .filter(i -> !isBackfill.test(sample.get(i)))
                .toList(),
            age(candidate.model(), sample));

    List<JudgedRow> judged = new ArrayList<>();
    CobraModel incumbent =
        informed(serving.model(), fresh.stream().map(rows::get).toList(), rows, history);
    for (int i : fresh) {
      try {
        Row row = rows.get(i);
        double[] features = Arrays.copyOf(schema.encodeLeniently(row), schema.width());
        double truth = label.of(row);
        judged.add(
            new JudgedRow(
                measure.observed(truth),
                Attempt.of(measure, heldOut.get(i), truth),
                Attempt.of(measure, measure.forecast(incumbent.predict(row)), truth),
                Attempt.of(measure, measure.constant(), truth),
                features));
      } catch (BadRecordException refused) {
        // Only a row that both can score compares them.
      }
    }

    List<Integer> basis = older.size() < FEWEST_SINCE_A_CHANGE ? validated : older;
    return new HoldOut(
        sinceLastChange(judged),
        fresh.size() - judged.size() > Math.max(judged.size(), PromotionRule.FEWEST_ROWS - 1),
        sample.stream().filter(isBackfill).count() >= PromotionRule.FEWEST_ROWS,
        measure,
        mean(basis, i -> measure.loss(heldOut.get(i), label.of(rows.get(i)))),
        mean(basis, i -> measure.loss(measure.constant(), label.of(rows.get(i)))));
  }

  /** Under a default label rows come long before a fit takes them, and only corrections later. */
  private static Predicate<FittedRow> seenBy(Served serving) {
    HistorySpec known = serving.model().historySpec().orElse(null);
    return row ->
        known != null && known.timeline().hasDefaultLabel() && known.timeline().hasTime(row.row())
            ? known.timeline().timeOf(row.row()) <= known.newest()
            : row.admitted() <= serving.newestRow();
  }

  /** The serving model may fail on such rows, and that says nothing about today. */
  private static Predicate<FittedRow> backfill(CobraModel candidate, Served serving) {
    TimeSpec timeline = candidate.timeline().orElse(null);
    HistorySpec known = serving.model().historySpec().orElse(null);
    return row ->
        timeline != null
            && known != null
            && row.admitted() > serving.newestRow()
            && timeline.hasTime(row.row())
            && timeline.timeOf(row.row()) < known.extent().first();
  }

  /** Gives the serving model the candidate's history, or if it reads rows otherwise, its rows. */
  private static CobraModel informed(
      CobraModel serving, List<Row> judged, List<Row> all, @Nullable LabelScan history) {
    CobraModel model = serving.imputingGaps();
    if (judged.isEmpty()) {
      return model;
    }
    return history != null && model.timeline().filter(history.timeline()::readsAs).isPresent()
        ? model.scoredBy(model.scorer().reading(history, judged))
        : model.knowing(all);
  }

  private static Comparator<Integer> age(CobraModel candidate, List<FittedRow> sample) {
    return candidate
        .timeline()
        .map(
            timeline ->
                Comparator.<Integer>comparingLong(i -> timeline.timeOf(sample.get(i).row())))
        .orElse(
            Comparator.comparingLong(
                i -> Math.min(sample.get(i).timestamp(), sample.get(i).admitted())));
  }

  private static List<Integer> newestOf(List<Integer> rows, Comparator<Integer> age) {
    return rows.stream().sorted(age).skip(Math.max(0, rows.size() - MOST_ROWS)).toList();
  }

  /** A bad batch that good rows have followed must not speak for the candidate that learned it. */
  private static List<JudgedRow> sinceLastChange(List<JudgedRow> rows) {
    int change =
        Math.max(
            changePoint(rows, row -> row.serving().miss()), changePoint(rows, JudgedRow::excess));
    return change == 0 ? rows : sinceLastChange(rows.subList(change, rows.size()));
  }

  private static int changePoint(List<JudgedRow> rows, ToDoubleFunction<JudgedRow> series) {
    return Ranks.changePoint(
        rows.stream().mapToDouble(series).toArray(), FEWEST_SINCE_A_CHANGE, CHANGE_SCORE);
  }

  private static double mean(List<Integer> rows, ToDoubleFunction<Integer> figure) {
    return rows.stream().mapToDouble(figure).average().orElse(Double.NaN);
  }
}
