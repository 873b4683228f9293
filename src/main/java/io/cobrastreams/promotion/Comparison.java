package io.cobrastreams.promotion;

import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.feature.Wording;

/**
 * How a version does against the champion on the same labels, which neither was fitted on.
 *
 * @param loss its squared error or log loss, as a multiple of the champion's
 */
public record Comparison(long version, int labels, LossRatio loss) {
  /** Tells whether enough labels show that the version is the worse one. */
  public boolean isClearlyWorse() {
    return labels >= PairedTest.FEWEST_NEW_LABELS && loss.isClearlyWorse();
  }

  /**
   * Returns the figures in words, such as "0.81 ± 0.04 times the champion's loss on 400 labels".
   */
  public String inWords() {
    return "%s times the champion's loss on %s"
        .formatted(PairedTest.figure(loss), Wording.count(labels, "label"));
  }
}
