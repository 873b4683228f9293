package io.cobrastreams.evaluation.paper;

import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Statistics;
import io.cobrastreams.evaluation.Steps;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.apache.commons.text.WordUtils;
import org.jspecify.annotations.Nullable;

/** The paper's experiments, run again, with the published errors beside ours. */
public final class Reproduction {
  public static final String EWA_TITLE =
      "EWA on the paper's machines, beside the paper's separate run";

  private static final List<String> HEADINGS =
      List.of("Model", "Published", "Paper preset", "Ratio", "Default", "Ratio", "Super Learner");
  // Fixed, because each line is printed before the next is known.
  private static final List<Integer> WIDTHS = List.of(14, 9, 13, 7, 13, 7, 13);

  private final ReproductionPlan plan;
  private final List<Replications> results = new ArrayList<>();
  private @Nullable CutStudy cutStudy;

  /**
   * What to run.
   *
   * @param cuts the random cuts in each replication of model 12; 0 leaves that study out
   */
  public record ReproductionPlan(
      List<PaperModel> models, List<Design> designs, int replications, int cuts, long seed) {
    private static final int MOST = 10_000;

    /** Refuses a plan that cannot be run with an {@link IllegalArgumentException}. */
    public ReproductionPlan {
      if (replications < 1 || replications > MOST) {
        throw new IllegalArgumentException(
            "replications must be from 1 to " + MOST + ", but is " + replications + ".");
      }
      if (cuts < 0 || cuts > MOST) {
        throw new IllegalArgumentException(
            "random-cuts must be from 0 to " + MOST + ", but is " + cuts + ".");
      }
      if (models.stream().allMatch(model -> Collections.disjoint(model.designs(), designs))) {
        throw new IllegalArgumentException(
            "Nothing is left to run: model 9 is only uniform, and model 10 only correlated.");
      }
    }

    List<Experiment> experiments() {
      return models.stream()
          .distinct()
          .flatMap(m -> m.designs().stream().map(design -> new Experiment(m, design)))
          .filter(experiment -> designs.contains(experiment.design()))
          .toList();
    }

    boolean studiesCuts() {
      return cuts > 0 && models.contains(PaperModel.M12) && designs.contains(Design.UNIFORM);
    }
  }

  private Reproduction(ReproductionPlan plan) {
    this.plan = plan;
  }

  /** Runs a plan, and gives {@code text} each part of the result as soon as it is known. */
  public static Reproduction run(ReproductionPlan plan, Consumer<String> text, Progress progress) {
    Reproduction reproduction = new Reproduction(plan);
    text.accept(wrap(reproduction.method()) + "\n" + Table.line(HEADINGS, WIDTHS));
    TrainingSettings settings = TrainingSettings.forLabel(PaperModel.LABEL).seed(plan.seed).build();
    int perReplication = plan.experiments().size() + (plan.studiesCuts() ? plan.cuts : 0);
    Steps steps = new Steps(progress, plan.replications * perReplication);

    for (Experiment experiment : plan.experiments()) {
      Replications result = Replications.run(experiment, settings, plan.replications, steps);
      reproduction.results.add(result);
      text.accept(Table.line(line(result), WIDTHS));
    }
    reproduction.summary().forEach(line -> text.accept(Table.line(line, WIDTHS)));
    reproduction.notes().forEach(note -> text.accept("\n" + wrap(note)));
    reproduction.ewaTable().ifPresent(ewa -> text.accept("\n" + EWA_TITLE + "\n\n" + ewa.text()));
    if (plan.studiesCuts()) {
      CutStudy study = CutStudy.run(settings, plan.replications, plan.cuts, steps);
      reproduction.cutStudy = study;
      text.accept("\n" + reproduction.cutsTitle() + "\n\n" + study.table().text());
    }
    return reproduction;
  }

  public List<Replications> results() {
    return results;
  }

  public Optional<CutStudy> cutStudy() {
    return Optional.ofNullable(cutStudy);
  }

  public String method() {
    return ("Mean squared error on the 20%% of rows held out, over %s%s. A ratio is our error over"
            + " the published one. Super Learner blends the default's machines.")
        .formatted(
            Wording.count(plan.replications, "replication"),
            plan.replications > 1 ? ", ± its standard error" : "");
  }

  public String cutsTitle() {
    return "Model 12 with " + Wording.count(plan.cuts, "random cut") + " in each replication";
  }

  public Table table() {
    return new Table(
        HEADINGS, List.of(results.stream().map(Reproduction::line).toList(), summary()));
  }

  private static List<String> line(Replications result) {
    return List.of(
        result.experiment().name(),
        Numbers.fixed(result.experiment().published(), 4),
        Numbers.estimate(result.paper()),
        ratio(result.ratio(result.paper())),
        Numbers.estimate(result.ours()),
        ratio(result.ratio(result.ours())),
        Numbers.estimate(result.superLearner()));
  }

  private static String ratio(double ratio) {
    return ratio < 1000 ? Numbers.significant(ratio, 3) : Numbers.fixed(ratio, 0);
  }

  private List<List<String>> summary() {
    List<List<String>> lines = new ArrayList<>();
    if (!comparable().isEmpty()) {
      lines.add(geometricMeans("Geometric mean", comparable()));
    }
    if (mixesNoise()) {
      lines.add(geometricMeans("Noisy only", noisy()));
    }
    return lines;
  }

  private static List<String> geometricMeans(String name, List<Replications> some) {
    return List.of(
        name,
        Numbers.fixed(geometricMean(some, r -> r.experiment().published()), 4),
        Numbers.significant(geometricMean(some, r -> Statistics.mean(r.paper())), 4),
        ratio(geometricMean(some, r -> r.ratio(r.paper()))),
        Numbers.significant(geometricMean(some, r -> Statistics.mean(r.ours())), 4),
        ratio(geometricMean(some, r -> r.ratio(r.ours()))),
        Numbers.significant(geometricMean(some, r -> Statistics.mean(r.superLearner())), 4));
  }

  private List<Replications> noisy() {
    return comparable().stream().filter(result -> result.experiment().noisy()).toList();
  }

  private boolean mixesNoise() {
    return !noisy().isEmpty() && noisy().size() < comparable().size();
  }

  public List<Replications> comparable() {
    return results.stream().filter(result -> result.experiment().comparable()).toList();
  }

  public static double geometricMean(
      List<Replications> some, ToDoubleFunction<Replications> number) {
    return Statistics.geometricMean(some.stream().mapToDouble(number).toArray());
  }

  public List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (!comparable().isEmpty() && comparable().size() < results.size()) {
      notes.add("The geometric mean is over the lines that have a published error and no †.");
    }
    if (mixesNoise()) {
      notes.add(
          "Models 1, 9, 10 and 12 have no noise, so an error there can come near 0 and rule the"
              + " mean. The last line leaves them out.");
    }
    if (results.stream().map(Replications::experiment).anyMatch(Reproduction::belowNoise)) {
      notes.add(
          "† Not comparable. In the uniform design, the published errors of models 2, 3, 5 and 7"
              + " lie below the noise variance of the printed formulas, 0.5, which no estimator can"
              + " reach. Their correlated errors rest on the same formulas.");
    }
    if (plan.models.contains(PaperModel.M11)) {
      notes.add(
          "† Model 11 is not comparable. As printed, it raises negative numbers to fractional"
              + " powers; we read Xj^(j/100) as |Xj|^(j/100). With correlated features, a few"
              + " huge labels then rule every error.");
    }
    return notes;
  }

  private static boolean belowNoise(Experiment experiment) {
    return experiment.dagger() && experiment.model() != PaperModel.M11;
  }

  public Optional<Table> ewaTable() {
    List<List<String>> lines = new ArrayList<>();
    for (Replications result : results) {
      result
          .experiment()
          .ewaRun()
          .map(
              published ->
                  List.of(
                      result.experiment().name(),
                      Numbers.fixed(published.ewa(), 4),
                      Numbers.estimate(result.ewa()),
                      Numbers.fixed(published.cobra(), 4),
                      Numbers.estimate(result.paper())))
          .ifPresent(lines::add);
    }
    List<String> headings =
        List.of("Model", "Published EWA", "Our EWA", "Published COBRA", "Paper preset");
    return lines.isEmpty() ? Optional.empty() : Optional.of(new Table(headings, List.of(lines)));
  }

  private static String wrap(String paragraph) {
    return WordUtils.wrap(paragraph, 88, "\n", false) + "\n";
  }
}
