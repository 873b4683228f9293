package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.Contender.Kind;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Compares both COBRAs, their rivals and their machines on the same folds.
 *
 * <p>Every fold's training rows go through the public {@link Trainer} and its test rows through
 * {@link CobraModel#predict}, so no test row can reach a schema, a machine or a calibration.
 */
public final class CrossValidation {
  private final TrainingSettings settings;
  private final Map<Contender, Tally> tallies = new LinkedHashMap<>();
  private final List<BadRecordException> refusals = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  private CrossValidation(TrainingSettings settings) {
    this.settings = settings;
  }

  /**
   * Evaluates both presets under the given settings. Fold f tests the rows whose index is f modulo
   * {@code folds}, after a seeded shuffle if one is asked for.
   */
  public static Evaluation run(
      TrainingSettings settings, List<Row> rows, int folds, boolean shuffle, Progress progress) {
    List<Row> ordered = new ArrayList<>(rows);
    if (shuffle) {
      Collections.shuffle(ordered, new Random(settings.seed()));
    }
    CrossValidation validation = new CrossValidation(settings);
    return validation.evaluate(validation.divide(ordered, folds), new Steps(progress, 2 * folds));
  }

  private List<Fold> divide(List<Row> rows, int count) {
    long labelled = rows.stream().filter(this::hasLabel).count();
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

  private boolean hasLabel(Row row) {
    return new Label(settings.label()).isIn(row);
  }

  private Evaluation evaluate(List<Fold> folds, Steps steps) {
    Evaluation.Models first = test(folds.get(0), "fold 1", steps);
    for (int fold = 1; fold < folds.size(); fold++) {
      test(folds.get(fold), "fold " + (fold + 1), steps);
    }
    if (refusals.size() == folds.stream().mapToInt(fold -> fold.test().size()).sum()) {
      throw new CobraException(
          "No row could be tested. The first: " + refusals.get(0).getMessage());
    }
    tallies.entrySet().removeIf(line -> missesFolds(line.getKey(), line.getValue(), folds.size()));
    if (!refusals.isEmpty()) {
      warnings.add(
          Wording.count(refusals.size(), "row")
              + " could not be tested. The first: "
              + refusals.get(0).getMessage());
    }
    return new Evaluation(settings, folds, first, tallies, List.copyOf(warnings));
  }

  private boolean missesFolds(Contender machine, Tally tally, int folds) {
    if (tally.folds() < folds) {
      warnings.add(
          "%s is not listed, as only %s of the %s models have it."
              .formatted(Cells.quote(machine.name()), tally.folds(), folds));
    }
    return tally.folds() < folds;
  }

  private Evaluation.Models test(Fold fold, String name, Steps steps) {
    TimedFit ours = fit(Preset.DEFAULT, fold);
    steps.finished(name + ", default");
    TimedFit papers = fit(Preset.PAPER, fold);
    List<Row> test =
        Trial.testable(fold.test(), List.of(ours.model(), papers.model()), refusals::add);
    Trial ourTrial = new Trial(ours.model(), test);
    Trial paperTrial = new Trial(papers.model(), test);
    double coverage = settings.coverage();

    add(Contender.DEFAULT, ourTrial.cobra(), ours.seconds());
    add(Contender.PAPER, paperTrial.cobra(), papers.seconds());
    add(Contender.CONSTANT_WIDTH, ourTrial.cobraAtConstantWidth(coverage), ours.seconds());
    Rivals superLearner = Rivals.superLearner(ours.model().report());
    add(Contender.SUPER_LEARNER, ourTrial.blended(superLearner, coverage), ours.machineSeconds());
    Rivals ewa = Rivals.exponential(ours.model().matrix());
    add(Contender.EWA, ourTrial.blended(ewa, coverage), ours.machineSeconds());
    addMachines(ours, ourTrial, Kind.MACHINE);
    addMachines(papers, paperTrial, Kind.PAPER_MACHINE);
    steps.finished(name + ", paper");
    return new Evaluation.Models(ours.model(), papers.model());
  }

  private TimedFit fit(Preset preset, Fold fold) {
    TimedFit fit = new TimedFit(settings.toBuilder().preset(preset).build(), fold.training());
    FitReport report = fit.model().report();
    report
        .failedMachines()
        .forEach((name, why) -> warnings.add("Machine " + Cells.quote(name) + " failed: " + why));
    return fit;
  }

  private void addMachines(TimedFit fit, Trial trial, Kind kind) {
    List<String> machines = fit.model().machines();
    for (int m = 0; m < machines.size(); m++) {
      String name = machines.get(m);
      add(
          new Contender(kind == Kind.MACHINE ? name : name + " (paper)", kind),
          trial.blended(Rivals.single(m, machines.size()), settings.coverage()),
          fit.secondsOf(name));
    }
  }

  private void add(Contender estimator, List<Guess> guesses, double seconds) {
    tallies.computeIfAbsent(estimator, unused -> new Tally()).add(guesses, seconds);
  }
}
