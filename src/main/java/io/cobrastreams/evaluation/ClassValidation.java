package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.ClassEvaluation.ClassLine;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.model.Classification;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Task;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Tests a model of classes on the folds of {@link CrossValidation} or of a {@link Backtest}. */
public final class ClassValidation {
  private final Map<Contender, ClassLine> lines = new LinkedHashMap<>();
  private final Untested untested = new Untested();

  private record AnsweredRow(String truth, Prediction prediction) {}

  private ClassValidation() {}

  /** Evaluates settings on rows whose label is a class. With a time column, it is a backtest. */
  public static ClassEvaluation run(
      TrainingSettings given, List<Row> file, int parts, boolean shuffle, Progress progress) {
    // A fold by itself might pass for numbers.
    TrainingSettings settings = given.toBuilder().task(Task.CLASSIFICATION).build();
    ClassValidation validation = new ClassValidation();
    List<Row> rows = validation.withoutJunk(new LabelSurvey(settings, file).label(), file);
    if (settings.timeline().isEmpty()) {
      return validation.evaluate(
          settings, CrossValidation.folds(settings, rows, parts, shuffle), rows, progress);
    }
    Backtest backtest = new Backtest(settings, rows, validation.untested);
    return validation.evaluate(backtest.settings(), backtest.folds(parts), rows, progress);
  }

  /** Junk is told by the whole file: in one fold, it could be little enough to pass for classes. */
  private List<Row> withoutJunk(Label label, List<Row> file) {
    List<Row> rows = new ArrayList<>();
    for (Row row : file) {
      try {
        if (label.isSpelledIn(row)) {
          label.of(row);
        }
        rows.add(row);
      } catch (BadRecordException junk) {
        untested.refuse(junk);
      }
    }
    return rows;
  }

  private ClassEvaluation evaluate(
      TrainingSettings settings, List<Fold> folds, List<Row> all, Progress progress) {
    String part = settings.timeline().isPresent() ? "block " : "fold ";
    Steps steps = new Steps(progress, folds.size());
    CobraModel first = null;
    for (int fold = 0; fold < folds.size(); fold++) {
      TimedFit fit = new TimedFit(settings, folds.get(fold).training());
      first = first == null ? fit.model() : first;
      tally(fit, answers(fit.model().knowing(all), folds.get(fold).test()));
      steps.finished(part + (fold + 1));
    }
    untested.close(Objects.requireNonNull(lines.get(Contender.DEFAULT)).rows().size());
    lines
        .values()
        .removeIf(
            line -> untested.missesFolds(line.contender(), line.folds().size(), folds.size()));
    return new ClassEvaluation(
        settings,
        Objects.requireNonNull(first),
        lines.values().stream()
            .sorted(Comparator.comparing(line -> line.contender().group()))
            .toList(),
        untested);
  }

  private List<AnsweredRow> answers(CobraModel model, List<Row> test) {
    List<AnsweredRow> answers = new ArrayList<>();
    for (Row row : test) {
      try {
        // A class that the fold's model lacks counts against it.
        answers.add(new AnsweredRow(model.label().spellingIn(row), model.predict(row)));
      } catch (BadRecordException refusal) {
        untested.refuse(refusal);
      }
    }
    return answers;
  }

  private void tally(TimedFit fit, List<AnsweredRow> answers) {
    CobraModel model = fit.model();
    untested.noteFailures(model);
    add(Contender.DEFAULT, answers, Prediction::classification, fit.seconds());
    add(Contender.BLEND, answers, Prediction::blendedClassification, fit.machineSeconds());
    add(ClassEvaluation.BASE_RATE, answers, any -> model.baseRates(), 0);
    for (String name : model.machines()) {
      int machine = model.machines().indexOf(name);
      add(
          new Contender(name, Group.MACHINE),
          answers,
          each -> each.classificationBy(machine),
          fit.secondsOf(name));
    }
  }

  private void add(
      Contender contender,
      List<AnsweredRow> answers,
      Function<Prediction, Classification> said,
      double seconds) {
    ClassLine line =
        lines.computeIfAbsent(
            contender, unused -> new ClassLine(contender, new ArrayList<>(), new ArrayList<>()));
    line.folds()
        .add(
            answers.stream()
                .map(row -> new JudgedClass(said.apply(row.prediction), row.truth))
                .toList());
    line.seconds().add(seconds);
  }
}
