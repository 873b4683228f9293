package io.cobrastreams.promotion;

import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.PairedTest.Finding;
import io.cobrastreams.training.ValidatedModel;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * Judges a candidate when no new labels come. Its fit predicted each row from machines that had not
 * seen that row, and those predictions stand in for its own. In doubt it passes: it has seen more.
 */
final class Validation {
  private static final int FEWEST_ROWS = 10;
  private static final int FEWEST_SINCE_A_CHANGE = 20;

  // The best of up to 2,000 places is tried, and this keeps false alarms under 1 in 100.
  private static final double CHANGE_SCORE = 3.8;

  // Errors from two fits are a coarser guide than errors on the same rows.
  private static final double UNPAIRED_FACTOR = 2;

  private final CobraModel candidate;
  private final NewLabels sample;
  private final Served serving;
  private final double tolerance;
  private final IdentityHashMap<Row, double[]> heldOut = new IdentityHashMap<>();
  private final List<Row> validated = new ArrayList<>();
  private final Loss measure;

  /** Takes the rows that the candidate was fitted on, in their order. */
  Validation(ValidatedModel fit, NewLabels sample, Served serving, double tolerance) {
    candidate = fit.model();
    this.sample = sample;
    this.serving = serving;
    this.tolerance = tolerance;
    for (int place = 0; place < sample.rows().size(); place++) {
      if (fit.heldOut().get(place).length > 0) {
        Row row = sample.rows().get(place).row();
        validated.add(row);
        heldOut.put(row, fit.heldOut().get(place));
      }
    }
    measure = Loss.of(candidate, validated.stream().mapToDouble(candidate.label()::of).toArray());
  }

  Verdict verdict() {
    List<Row> unseen =
        sample.unseen(
            serving.newestRow(), row -> heldOut.containsKey(row.row()), candidate, serving.model());
    Evidence all =
        Evidence.of(candidate, candidate.label(), measure, heldOut, unseen, serving, sample.past());
    if (all.unreadable()) {
      return Gate.overUnreadable(serving);
    }
    if (all.rows().size() < FEWEST_ROWS) {
      return serving.model().isFitted() ? unpaired() : OverImport.judge(candidate, serving);
    }
    Evidence newest = all.with(sinceLastChange(all.rows()));
    // A model that does better than its validation may know these rows, as after a replay.
    double lead = newest.validatedError() / newest.error(JudgedRow::serving);
    Finding finding = PairedTest.of(newest, (1 + tolerance) * (lead > 1 ? lead : 1), tolerance);
    return new Verdict(
        finding.isWithin() || !finding.isClear(),
        "%s, by validation on the newest %s."
            .formatted(
                PairedTest.account(finding, newest), Wording.count(newest.rows().size(), "row")));
  }

  /** With no rows that are new to the serving model, each has only its own validation to show. */
  private Verdict unpaired() {
    double error = mean(row -> Objects.requireNonNull(heldOut.get(row)));
    double constant = mean(row -> measure.constant());
    double theirs = serving.model().report().error();
    boolean ruined = error > (error >= constant ? 1 : UNPAIRED_FACTOR) * (1 + tolerance) * theirs;
    boolean backfilled =
        sample.rows().stream()
                .filter(
                    row ->
                        row.admitted() > serving.newestRow()
                            && NewLabels.isBackfill(row, candidate, serving.model()))
                .count()
            >= FEWEST_ROWS;
    return new Verdict(
        !ruined && !(backfilled && error > theirs),
        "%s, each by its own validation, as %s."
            .formatted(
                PairedTest.errors(
                    measure,
                    ruined ? "Clearly worse: " : "",
                    error,
                    serving.version(),
                    theirs,
                    constant),
                backfilled ? "only old rows were added" : "too few rows are new"));
  }

  /** Takes the rows that the serving model was fitted on too, if there are enough of them. */
  private double mean(Function<Row, double[]> forecast) {
    List<Row> shared =
        sample.rows().stream()
            .filter(row -> row.admitted() <= serving.newestRow())
            .map(FittedRow::row)
            .filter(heldOut::containsKey)
            .toList();
    return (shared.size() < FEWEST_SINCE_A_CHANGE ? validated : shared)
        .stream()
            .mapToDouble(row -> measure.loss(forecast.apply(row), candidate.label().of(row)))
            .average()
            .orElse(Double.NaN);
  }

  /** A bad batch that good rows have followed must not speak for the candidate that learned it. */
  private static List<JudgedRow> sinceLastChange(List<JudgedRow> rows) {
    int change =
        Math.max(
            changePoint(rows, row -> row.serving().miss()),
            changePoint(rows, row -> row.candidate().miss() - row.serving().miss()));
    return change == 0 ? rows : sinceLastChange(rows.subList(change, rows.size()));
  }

  private static int changePoint(List<JudgedRow> rows, ToDoubleFunction<JudgedRow> series) {
    return Ranks.changePoint(
        rows.stream().mapToDouble(series).toArray(), FEWEST_SINCE_A_CHANGE, CHANGE_SCORE);
  }
}
