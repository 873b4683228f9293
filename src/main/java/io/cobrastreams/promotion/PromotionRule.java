package io.cobrastreams.promotion;

import io.cobrastreams.feature.Wording;
import io.cobrastreams.promotion.HoldOut.Attempt;
import io.cobrastreams.promotion.HoldOut.JudgedRow;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * Decides from a hold-out whether a candidate is served. In doubt it is: it has seen more rows.
 *
 * @param version the serving model's
 * @param validatedError the serving model's mean loss, as its own fit found it
 * @param tolerance the share by which a candidate's loss may be higher
 */
record PromotionRule(long version, double validatedError, double tolerance) {
  static final int FEWEST_ROWS = 10;

  private static final double CLEARLY = 2; // standard errors
  // Several tests look for sense in the labels, and chance must pass none of them.
  private static final double BEYOND_CHANCE = 3.3;
  // Errors from two fits are a coarser guide than errors on the same rows.
  private static final double UNPAIRED_FACTOR = 2;

  Verdict judge(HoldOut evidence) {
    if (evidence.unreadable()) {
      return new Verdict(true, "Model " + version + " cannot score the new rows.");
    }
    List<JudgedRow> rows = evidence.newest();
    if (rows.size() < FEWEST_ROWS && evidence.backfilled()) {
      return onOlderRows(
          evidence, evidence.olderError() > validatedError, "as only old rows were added");
    }
    if (rows.size() < FEWEST_ROWS) {
      return onOlderRows(evidence, isRuinedOnOlderRows(evidence), "as too few rows are new");
    }
    double excess = standardized(column(rows, JudgedRow::excess));
    if (areLabelsSenseless(evidence)) {
      return onNewestRows(false, "The newest labels do not follow the features: ", evidence);
    }
    // A model that does better than its validation may know these rows, as after a replay.
    double bar = (1 + tolerance) * Math.max(error(rows, JudgedRow::serving), validatedError);
    if (excess > CLEARLY && error(rows, JudgedRow::candidate) > bar) {
      return onNewestRows(false, "Clearly worse: ", evidence);
    }
    if (excess > -CLEARLY && isRuinedOnOlderRows(evidence)) {
      return onOlderRows(evidence, true, "and no better on the new rows");
    }
    return onNewestRows(true, "", evidence);
  }

  /**
   * If the new labels are noise, the candidate beats the serving model just by predicting less. In
   * a world that has truly changed, the labels still follow one of the two models or some feature,
   * up or down, or else the candidate beats a constant.
   */
  private boolean areLabelsSenseless(HoldOut evidence) {
    List<JudgedRow> rows = evidence.newest();
    double[] truths = column(rows, JudgedRow::truth);
    double[] served = column(rows, row -> row.serving().value());
    double follows = Math.abs(Ranks.association(served, truths));
    double spread = variance(served);
    double shouldFollow =
        Ranks.score(
            Math.sqrt(spread / (spread + evidence.measure().noise(served, validatedError))),
            rows.size());
    double[] overConstant = column(rows, row -> row.candidate().miss() - row.constant().miss());
    return error(rows, JudgedRow::serving) > (1 + tolerance) * validatedError
        && follows < Math.min(BEYOND_CHANCE, shouldFollow - CLEARLY)
        && Ranks.association(column(rows, row -> row.candidate().value()), truths) < BEYOND_CHANCE
        && !(standardized(overConstant) < -BEYOND_CHANCE)
        && !followAFeature(rows, truths);
  }

  private static boolean followAFeature(List<JudgedRow> rows, double[] truths) {
    int width = rows.get(0).features().length;
    // The more features are tried, the further one of them gets by chance.
    double bar = Math.sqrt(BEYOND_CHANCE * BEYOND_CHANCE + 2 * StrictMath.log(width));
    return IntStream.range(0, width)
        .anyMatch(
            at ->
                Math.abs(Ranks.association(column(rows, row -> row.features()[at]), truths)) > bar);
  }

  private boolean isRuinedOnOlderRows(HoldOut evidence) {
    boolean noSkill = evidence.olderError() >= evidence.olderConstantError();
    return evidence.olderError()
        > (noSkill ? 1 : UNPAIRED_FACTOR) * (1 + tolerance) * validatedError;
  }

  private Verdict onNewestRows(boolean promoted, String opening, HoldOut evidence) {
    List<JudgedRow> rows = evidence.newest();
    return new Verdict(
        promoted,
        "%s, on the newest %s."
            .formatted(
                errors(
                    evidence.measure(),
                    opening,
                    error(rows, JudgedRow::candidate),
                    error(rows, JudgedRow::serving),
                    error(rows, JudgedRow::constant)),
                Wording.count(rows.size(), "row")));
  }

  private Verdict onOlderRows(HoldOut evidence, boolean worse, String why) {
    return new Verdict(
        !worse,
        "%s, each by its own validation, %s."
            .formatted(
                errors(
                    evidence.measure(),
                    isRuinedOnOlderRows(evidence) ? "Clearly worse: " : "",
                    evidence.olderError(),
                    validatedError,
                    evidence.olderConstantError()),
                why));
  }

  private String errors(
      Loss measure, String opening, double candidate, double serving, double constant) {
    return String.format(
        Locale.ROOT,
        "%s %.4g against model %d's %.4g and a constant's %.4g",
        StringUtils.capitalize(opening + measure.name()),
        measure.shown(candidate),
        version,
        measure.shown(serving),
        measure.shown(constant));
  }

  private static double error(List<JudgedRow> rows, Function<JudgedRow, Attempt> prediction) {
    return rows.stream().map(prediction).mapToDouble(Attempt::loss).average().orElseThrow();
  }

  /** A paired t. It is given absolute errors: a few huge squares would swamp their own evidence. */
  private static double standardized(double[] gaps) {
    double mean = Arrays.stream(gaps).average().orElseThrow();
    return mean == 0 ? 0 : mean / Math.sqrt(variance(gaps) / (gaps.length - 1));
  }

  private static double variance(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    return meanSquare(Arrays.stream(values).map(value -> value - mean).toArray());
  }

  private static double meanSquare(double[] values) {
    return Arrays.stream(values).map(value -> value * value).average().orElseThrow();
  }

  private static double[] column(List<JudgedRow> rows, ToDoubleFunction<JudgedRow> figure) {
    return rows.stream().mapToDouble(figure).toArray();
  }
}
