package io.cobrastreams.streams.gate;

import io.cobrastreams.feature.Names;
import io.cobrastreams.streams.catalog.Served;
import io.cobrastreams.streams.catalog.Verdict;
import io.cobrastreams.training.ValidatedModel;
import java.util.List;

/** Holds back a new model that is clearly worse than the serving one, or has learned noise. */
public final class Gate {
  private Gate() {}

  /** Judges a candidate that was fitted on these rows, in this order. */
  public static Verdict judge(
      ValidatedModel candidate, List<FittedRow> sample, Served serving, double tolerance) {
    String label = candidate.model().schema().label();
    if (!Names.key(label).equals(Names.key(serving.model().schema().label()))) {
      return new Verdict(true, "Model " + serving.version() + " predicts another label.");
    }
    return new PromotionRule(serving.version(), serving.model().report().error(), tolerance)
        .judge(HoldOut.of(candidate, sample, serving));
  }
}
