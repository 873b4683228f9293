package io.cobrastreams.promotion;

import io.cobrastreams.consensus.LossRatio;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;

/**
 * The gate's one test: is the candidate's loss within a bar of the serving model's, on the same
 * labels?
 */
final class PairedTest {
  /** With fewer, a standard error is itself too uncertain. */
  static final int FEWEST_NEW_LABELS = 30;

  private static final double CLEARLY = 2; // standard errors

  enum Finding {
    CLEARLY_WITHIN(""),
    LIKELY_WITHIN(""),
    LIKELY_WORSE("Worse: "),
    CLEARLY_WORSE("Clearly worse: "),
    NOISE("The newest labels do not follow the features: ");

    private final String opening;

    Finding(String opening) {
      this.opening = opening;
    }

    boolean isWithin() {
      return this == CLEARLY_WITHIN || this == LIKELY_WITHIN;
    }

    boolean isClear() {
      return this != LIKELY_WITHIN && this != LIKELY_WORSE;
    }
  }

  private PairedTest() {}

  /**
   * @param bar the highest ratio of the losses that passes
   */
  static Finding of(Evidence evidence, double bar, double tolerance) {
    if (Noise.isAllThereIs(evidence, tolerance)) {
      return Finding.NOISE;
    }
    LossRatio loss = evidence.ratio();
    // In logarithms, so that twice as bad is as easy to tell as twice as good.
    double margin = loss.standardError() == 0 ? 0 : CLEARLY * loss.standardError() / loss.ratio();
    double over = StrictMath.log(loss.ratio() / bar);
    if (over > 0) {
      return over > margin ? Finding.CLEARLY_WORSE : Finding.LIKELY_WORSE;
    }
    return -over >= margin ? Finding.CLEARLY_WITHIN : Finding.LIKELY_WITHIN;
  }

  /** Tells the finding and its figures, in a sentence that lacks its end. */
  static String account(Finding finding, Evidence evidence) {
    return "%s, a loss ratio of %s"
        .formatted(
            errors(
                evidence.measure(),
                finding.opening,
                evidence.error(JudgedRow::candidate),
                evidence.serving().version(),
                evidence.error(JudgedRow::serving),
                evidence.error(JudgedRow::constant)),
            figure(evidence.ratio()));
  }

  static String errors(
      Loss measure,
      String opening,
      double candidate,
      long version,
      double serving,
      double constant) {
    return String.format(
        Locale.ROOT,
        "%s %.4g against model %d's %.4g and a constant's %.4g",
        StringUtils.capitalize(opening + measure.name()),
        measure.shown(candidate),
        version,
        measure.shown(serving),
        measure.shown(constant));
  }

  static String figure(LossRatio loss) {
    return String.format(Locale.ROOT, "%.3g ± %.2g", loss.ratio(), loss.standardError());
  }
}
