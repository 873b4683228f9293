package io.cobrastreams.promotion;

import io.cobrastreams.feature.Names;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.PairedTest.Finding;
import io.cobrastreams.training.ImportedMachines;
import io.cobrastreams.training.ValidatedModel;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a new model takes the serving one's place, and whether it keeps it. */
public final class Gate {
  /** Begins the verdict on a model whose promotion was taken back. */
  public static final String ROLLED_BACK = "Rolled back. ";

  private Gate() {}

  /** Judges by its validation a candidate that was fitted on these rows, in this order. */
  public static Verdict judge(
      ValidatedModel candidate, List<FittedRow> sample, Served serving, double tolerance) {
    return judge(candidate, sample, null, serving, tolerance);
  }

  /**
   * Does the same for one whose rows were drawn from a history, which the serving model reads too.
   */
  public static Verdict judge(
      ValidatedModel candidate,
      List<FittedRow> sample,
      @Nullable LabelScan history,
      Served serving,
      double tolerance) {
    if (!mayBeTested(candidate.model(), serving.model())) {
      return withoutComparison(candidate.model(), serving);
    }
    Past past = new Past(sample.stream().map(FittedRow::row).toList(), history);
    return new Validation(
            candidate,
            new NewLabels(candidate.model().label().name(), sample, past),
            serving,
            tolerance)
        .verdict();
  }

  /**
   * Judges the candidate itself, on labels that neither model has seen.
   *
   * @param last whether no more labels will be waited for, so that a likely finding must do
   * @return empty if the labels are too few to tell
   */
  public static Optional<Verdict> judge(
      Served candidate, Served serving, NewLabels labels, double tolerance, boolean last) {
    if (!mayBeTested(candidate.model(), serving.model())) {
      return Optional.of(withoutComparison(candidate.model(), serving));
    }
    Evidence evidence = labels.evidence(candidate, serving, Long.MIN_VALUE);
    if (evidence.unreadable()) {
      return Optional.of(overUnreadable(serving));
    }
    return test(evidence, tolerance)
        .filter(finding -> last || finding.isClear())
        .map(finding -> new Verdict(finding.isWithin(), account(finding, evidence)));
  }

  /** Says why a promoted model must give way to the one before it, if new labels show that. */
  public static Optional<String> rollback(
      Served champion, Served former, NewLabels labels, double tolerance) {
    if (!areComparable(champion.model(), former.model())) {
      return Optional.empty();
    }
    Evidence evidence = labels.evidence(champion, former, Long.MIN_VALUE);
    return test(evidence, tolerance)
        .filter(finding -> finding == Finding.CLEARLY_WORSE && !evidence.unreadable())
        .map(finding -> ROLLED_BACK + account(finding, evidence));
  }

  /** Tells whether two models predict the same thing. */
  public static boolean areComparable(CobraModel one, CobraModel other) {
    if (one.predictsClasses() != other.predictsClasses()) {
      return false;
    }
    // An imported file does not say what it predicts.
    return (one.isFitted() && other.isFitted())
        ? haveOneLabel(one, other)
        : classesOf(one).equals(classesOf(other));
  }

  /** A fit that began before a file was published would lose that file for all later fits. */
  private static boolean mayBeTested(CobraModel candidate, CobraModel serving) {
    return areComparable(candidate, serving)
        && (serving.isFitted() || ImportedMachines.succeeds(candidate, serving));
  }

  private static Set<String> classesOf(CobraModel model) {
    return model.predictsClasses() ? Set.copyOf(model.baseRates().classes()) : Set.of();
  }

  static Verdict overUnreadable(Served serving) {
    return new Verdict(true, "Model " + serving.version() + " cannot score the new rows.");
  }

  private static Optional<Finding> test(Evidence evidence, double tolerance) {
    return evidence.rows().size() < PairedTest.FEWEST_NEW_LABELS
        ? Optional.empty()
        : Optional.of(PairedTest.of(evidence, 1 + tolerance, tolerance));
  }

  private static String account(Finding finding, Evidence evidence) {
    return "%s, on %d labels that neither had seen."
        .formatted(PairedTest.account(finding, evidence), evidence.rows().size());
  }

  private static boolean haveOneLabel(CobraModel one, CobraModel other) {
    return Names.key(one.schema().label()).equals(Names.key(other.schema().label()));
  }

  private static Verdict withoutComparison(CobraModel candidate, Served serving) {
    if (!serving.model().isFitted()) {
      return OverImport.judge(candidate, serving);
    }
    return haveOneLabel(candidate, serving.model())
        ? ofAnotherTask(candidate, serving)
        : new Verdict(true, "Model " + serving.version() + " predicts another label.");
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
