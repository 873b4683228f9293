package io.cobrastreams.promotion;

import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.JudgedRow.Attempt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * What a candidate and the serving model predict for the same labels.
 *
 * @param rows oldest first
 * @param unreadable whether the serving model refuses most of the rows
 */
record Evidence(Served serving, Loss measure, List<JudgedRow> rows, boolean unreadable) {
  private static final int FEWEST_REFUSALS = 10;

  /** A label that both models miss by 20 times their usual error would drown all others. */
  private static final double WILD_LOSS = 400;

  /** Has the serving model predict some rows, of which the candidate's forecasts are known. */
  static Evidence of(
      CobraModel candidate,
      Label label,
      Loss measure,
      IdentityHashMap<Row, double[]> forecasts,
      List<Row> rows,
      Served serving,
      Past past) {
    CobraModel incumbent = past.givenTo(serving.model(), rows);
    FeatureSchema schema = candidate.schema();
    List<JudgedRow> judged = new ArrayList<>();
    for (Row row : rows) {
      try {
        double truth = label.of(row);
        judged.add(
            new JudgedRow(
                measure.observed(truth),
                Attempt.of(measure, Objects.requireNonNull(forecasts.get(row)), truth),
                Attempt.of(measure, measure.forecast(incumbent.predict(row)), truth),
                Attempt.of(measure, measure.constant(), truth),
                Arrays.copyOf(schema.encodeLeniently(row), schema.width())));
      } catch (BadRecordException refused) {
        // Only a row that both can score compares them.
      }
    }
    int refused = rows.size() - judged.size();
    return new Evidence(
        serving,
        measure,
        candidate.predictsClasses()
            ? judged
            : withoutWild(judged, serving.model().report().error()),
        refused >= FEWEST_REFUSALS && refused > judged.size());
  }

  Evidence with(List<JudgedRow> others) {
    return new Evidence(serving, measure, others, unreadable);
  }

  double[] column(ToDoubleFunction<JudgedRow> figure) {
    return rows.stream().mapToDouble(figure).toArray();
  }

  /** Returns the mean loss of one of the three. */
  double error(Function<JudgedRow, Attempt> prediction) {
    return rows.stream().map(prediction).mapToDouble(Attempt::loss).average().orElseThrow();
  }

  /** Returns the serving model's mean loss as its own fit found it. */
  double validatedError() {
    return serving.model().report().error();
  }

  LossRatio ratio() {
    return LossRatio.of(column(row -> row.candidate().loss()), column(row -> row.serving().loss()));
  }

  private static List<JudgedRow> withoutWild(List<JudgedRow> rows, double validatedError) {
    ToDoubleFunction<JudgedRow> lesser =
        row -> Math.min(row.candidate().loss(), row.serving().loss());
    double median =
        rows.stream().mapToDouble(lesser).sorted().skip(rows.size() / 2).findFirst().orElse(0);
    double usual = validatedError > median ? validatedError : median;
    return usual == 0
        ? rows
        : rows.stream().filter(row -> lesser.applyAsDouble(row) <= WILD_LOSS * usual).toList();
  }
}
