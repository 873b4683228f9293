package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Tally;

/**
 * COBRA's error beside a rival's, as a report opens with it.
 *
 * @param measure RMSE, as on the status page, or log loss
 */
record Verdict(String rival, String measure, double ours, double theirs) {
  private static final double ABOUT_THE_SAME = 0.01;

  static Verdict ofRmse(String rival, Tally ours, Tally theirs) {
    return new Verdict(
        rival, "RMSE", Math.sqrt(ours.meanSquaredError()), Math.sqrt(theirs.meanSquaredError()));
  }

  double ratio() {
    return ours == theirs ? 1 : ours / theirs;
  }

  boolean bad() {
    return ratio() > 1 + ABOUT_THE_SAME;
  }

  String sentence() {
    String standing = ratio() < 1 - ABOUT_THE_SAME ? "better than" : "about as good as";
    return "COBRA is %s %s: its %s is %s, against %s."
        .formatted(
            bad() ? "worse than" : standing,
            rival,
            measure,
            Numbers.significant(ours, 4),
            Numbers.significant(theirs, 4));
  }

  Page.Fact fact() {
    return new Page.Fact(
        Numbers.significant(ratio(), 3) + "×",
        "the %s of %s; lower is better".formatted(measure, rival),
        bad());
  }
}
