package io.cobrastreams.streams.training;

import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.streams.catalog.Served;
import io.cobrastreams.streams.catalog.Verdict;
import io.cobrastreams.training.ValidatedModel;
import java.util.List;

/** Holds back a new model that is clearly worse than the serving one, or has learned noise. */
final class Gate {
  private Gate() {}

  /** Judges a candidate that was fitted on {@code rows}, the decoded {@code sample}. */
  static Verdict judge(
      ValidatedModel candidate,
      List<TrainingRow> sample,
      List<Row> rows,
      Served serving,
      double tolerance) {
    String label = candidate.model().schema().label();
    if (!Names.key(label).equals(Names.key(serving.model().schema().label()))) {
      return new Verdict(true, "Model " + serving.version() + " predicts another label.");
    }
    return new PromotionRule(serving.version(), serving.model().report().error(), tolerance)
        .judge(HoldOut.of(candidate, sample, rows, serving));
  }
}
