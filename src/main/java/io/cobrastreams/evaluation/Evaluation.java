package io.cobrastreams.evaluation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.TrainingSettings;
import java.util.List;

/**
 * What a cross-validation found.
 *
 * @param firstModel the default's model of the first fold
 * @param firstPaperModel the paper's
 */
public record Evaluation(
    TrainingSettings settings,
    List<Fold> folds,
    CobraModel firstModel,
    CobraModel firstPaperModel,
    Scoreboard scores)
    implements Comparison {

  @Override
  public List<String> warnings() {
    return scores.untested.warnings();
  }

  /** Returns the warnings, after the first model's own. */
  public List<String> allWarnings() {
    return scores.untested.warningsAfter(firstModel.report(), "fold");
  }

  @Override
  public String text() {
    return Summaries.text(
        settings,
        scope(),
        List.of(table()),
        verdict() + Summaries.sentences(scores.standings()) + " " + intervals());
  }

  @Override
  public String json() {
    ObjectNode root = Summaries.json(settings, scores);
    Summaries.putInterval(root.putObject("constantWidth"), scores.tally(Contender.CONSTANT_WIDTH));
    return Summaries.finish(root, allWarnings());
  }

  public String scope() {
    return String.join(
        ", ",
        Wording.count(scores.tally(Contender.DEFAULT).rows(), "row"),
        Wording.count(firstModel.schema().features().size(), "feature"),
        Wording.count(folds.size(), "fold"));
  }

  public Table table() {
    return scores.table(
        List.of("Estimator", "MSE", "RMSE", "R²", "Coverage", "Width", "Fit (s)"), this::line);
  }

  private List<String> line(Contender contender) {
    Tally tally = scores.tally(contender);
    return List.of(
        contender.name(),
        Numbers.significant(tally.meanSquaredError(), 4),
        Numbers.significant(Math.sqrt(tally.meanSquaredError()), 4),
        Numbers.fixed(tally.explained(), 3),
        Numbers.percent(tally.coverage()),
        Numbers.significant(tally.width(), 4),
        Numbers.fixed(tally.secondsPerFit(), 2));
  }

  private String verdict() {
    Contender rival = Contender.SUPER_LEARNER;
    if (scores.tally(rival).meanSquaredError() == 0) {
      return "Super Learner makes no error on these rows.";
    }
    return "The default's RMSE is %s times Super Learner's and %s times the paper's."
        .formatted(scores.ratioTo(rival), scores.ratioTo(Contender.PAPER));
  }

  public String intervals() {
    Tally constant = scores.tally(Contender.CONSTANT_WIDTH);
    return ("Intervals aim to cover %s. Only COBRA's vary in width; at a constant width, the"
            + " default's would be %s wide and cover %s.")
        .formatted(
            Numbers.percent(settings.coverage()),
            Numbers.significant(constant.width(), 4),
            Numbers.percent(constant.coverage()));
  }
}
