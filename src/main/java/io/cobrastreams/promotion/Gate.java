package io.cobrastreams.promotion;

import io.cobrastreams.feature.Names;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.ValidatedModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds back a new model that is clearly worse than the serving one, or has learned noise. */
public final class Gate {
  private Gate() {}

  /** Judges a candidate that was fitted on these rows, in this order. */
  public static Verdict judge(
      ValidatedModel candidate, List<FittedRow> sample, Served serving, double tolerance) {
    return judge(candidate, sample, null, serving, tolerance);
  }

  /** Judges a candidate whose rows were drawn from a history, which the serving model reads too. */
  public static Verdict judge(
      ValidatedModel candidate,
      List<FittedRow> sample,
      @Nullable LabelScan history,
      Served serving,
      double tolerance) {
    if (!serving.model().isFitted()) {
      return OverImport.judge(candidate.model(), serving);
    }
    String label = candidate.model().schema().label();
    if (!Names.key(label).equals(Names.key(serving.model().schema().label()))) {
      return new Verdict(true, "Model " + serving.version() + " predicts another label.");
    }
    if (candidate.model().predictsClasses() != serving.model().predictsClasses()) {
      return ofAnotherTask(candidate.model(), serving);
    }
    return new PromotionRule(serving.version(), serving.model().report().error(), tolerance)
        .judge(HoldOut.of(candidate, sample, history, serving));
  }

  /** Consumers would get records of another shape, which only the user may ask for. */
  private static Verdict ofAnotherTask(CobraModel candidate, Served serving) {
    boolean asked = candidate.report().settings().containsKey("task");
    return new Verdict(
        asked,
        "Model %s predicts %s.%s"
            .formatted(
                serving.version(),
                candidate.predictsClasses()
                    ? "numbers, and this one classes"
                    : "classes, and this one numbers",
                asked ? "" : " Say which you want with --task."));
  }
}
