package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Compares both COBRAs, their rivals and their machines on the same folds.
 *
 * <p>Every fold's training rows go through the public {@link Trainer} and its test rows through
 * {@link CobraModel#predict}, so no test row can reach a schema, a machine or a calibration.
 */
public final class CrossValidation {
  private final TrainingSettings settings;
  private final Testing testing;
  private final Scoreboard scores = new Scoreboard(Contender.DEFAULT, new Untested());

  private record BothModels(CobraModel ours, CobraModel papers) {}

  private CrossValidation(TrainingSettings settings, Testing testing) {
    this.testing = testing;
    this.settings = settings;
  }

  /**
   * Evaluates both presets under the given settings. Fold f tests the rows whose index is f modulo
   * {@code folds}, after a seeded shuffle if one is asked for.
   */
  public static Evaluation run(
      TrainingSettings settings, List<Row> rows, int folds, boolean shuffle, Progress progress) {
    return run(settings, rows, folds, shuffle, Testing.PLAIN, progress);
  }

  public static Evaluation run(
      TrainingSettings settings,
      List<Row> rows,
      int folds,
      boolean shuffle,
      Testing testing,
      Progress progress) {
    return new CrossValidation(settings, testing)
        .evaluate(folds(settings, rows, folds, shuffle), new Steps(progress, 2 * folds));
  }

  static List<Fold> folds(TrainingSettings settings, List<Row> rows, int count, boolean shuffle) {
    List<Row> ordered = new ArrayList<>(rows);
    if (shuffle) {
      Collections.shuffle(ordered, new Random(settings.seed()));
    }
    return divide(ordered, count, new LabelSurvey(settings, rows).label());
  }

  private static List<Fold> divide(List<Row> rows, int count, Label label) {
    long labelled = rows.stream().filter(label::isIn).count();
    // With no label at all, the trainer has the better message: it suggests a column.
    if (labelled > 0) {
      long needed = Math.max(count, (Trainer.MIN_ROWS * (long) count + count - 2) / (count - 1));
      if (labelled < needed) {
        throw new CobraException(
            "%s folds need at least %s rows with a label, so that each fit has %s, but there are %s."
                .formatted(count, needed, Trainer.MIN_ROWS, labelled));
      }
    } else {
      return List.of(new Fold(rows, rows));
    }
    return IntStream.range(0, count).mapToObj(fold -> Fold.of(rows, fold, count)).toList();
  }

  private Evaluation evaluate(List<Fold> folds, Steps steps) {
    BothModels first = test(folds.get(0), "fold 1", steps);
    for (int fold = 1; fold < folds.size(); fold++) {
      test(folds.get(fold), "fold " + (fold + 1), steps);
    }
    scores.close(List.of(), List.of());
    return new Evaluation(settings, folds, first.ours, first.papers, scores);
  }

  private BothModels test(Fold fold, String name, Steps steps) {
    TimedFit ours = fit(Preset.DEFAULT, fold);
    steps.finished(name + ", default");
    TimedFit papers = fit(Preset.PAPER, fold);
    List<Row> test =
        Trial.testable(fold.test(), List.of(ours.model(), papers.model()), scores.untested::refuse);
    Trial ourTrial = new Trial(ours.model(), test);
    for (int row = 0; row < test.size(); row++) {
      testing.scored().accept(test.get(row), ourTrial.prediction(row));
    }
    Trial paperTrial = new Trial(papers.model(), test);
    double coverage = settings.coverage();

    scores.add(Contender.DEFAULT, ourTrial.cobra(), ours.seconds());
    scores.add(Contender.PAPER, paperTrial.cobra(), papers.seconds());
    scores.add(Contender.CONSTANT_WIDTH, ourTrial.cobraAtConstantWidth(coverage), ours.seconds());
    Rivals superLearner = Rivals.superLearner(ours.model().report());
    scores.add(
        Contender.SUPER_LEARNER, ourTrial.blended(superLearner, coverage), ours.machineSeconds());
    Rivals ewa = Rivals.exponential(ours.model().matrix());
    scores.add(Contender.EWA, ourTrial.blended(ewa, coverage), ours.machineSeconds());
    addMachines(ours, ourTrial, Group.MACHINE);
    addMachines(papers, paperTrial, Group.PAPER_MACHINE);
    steps.finished(name + ", paper");
    return new BothModels(ours.model(), papers.model());
  }

  private TimedFit fit(Preset preset, Fold fold) {
    TimedFit fit = new TimedFit(settings.toBuilder().preset(preset).build(), fold.training());
    scores.untested.noteFailures(fit.model());
    return fit;
  }

  private void addMachines(TimedFit fit, Trial trial, Group group) {
    List<String> machines = fit.model().machines();
    for (int m = 0; m < machines.size(); m++) {
      String name = machines.get(m);
      scores.add(
          new Contender(group == Group.MACHINE ? name : name + " (paper)", group),
          trial.blended(Rivals.single(m, machines.size()), settings.coverage()),
          fit.secondsOf(name));
    }
  }
}
