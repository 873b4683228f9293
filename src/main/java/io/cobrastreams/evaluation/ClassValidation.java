package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.ClassEvaluation.ClassLine;
import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.classes.JudgedClass;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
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
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Tests a model of classes on the folds of {@link CrossValidation} or of a {@link Backtest}. */
public final class ClassValidation {
  private final Map<Contender, ClassLine> lines = new LinkedHashMap<>();
  private final List<Observation> tested = new ArrayList<>();
  private final Untested untested;
  private final Testing testing;

  private record AnsweredRow(String truth, Prediction prediction) {}

  /** A fold or a block: its fit, and what hands each test row over with the model to ask. */
  private record Part(
      Supplier<TimedFit> fit, BiConsumer<CobraModel, BiConsumer<CobraModel, Row>> tests) {}

  private ClassValidation(Untested untested, Testing testing) {
    this.testing = testing;
    this.untested = untested;
  }

  /** Evaluates settings on rows whose label is a class. With a time column, it is a backtest. */
  public static ClassEvaluation run(
      TrainingSettings given, List<Row> file, int parts, boolean shuffle, Progress progress) {
    return run(given, file, parts, shuffle, Testing.PLAIN, progress);
  }

  public static ClassEvaluation run(
      TrainingSettings given,
      List<Row> file,
      int parts,
      boolean shuffle,
      Testing testing,
      Progress progress) {
    TrainingSettings settings = ofClasses(given);
    Untested untested = new Untested();
    List<Row> rows = withoutJunk(new LabelSurvey(settings, file).label(), file, untested);
    if (settings.timeline().isPresent()) {
      return backtest(
          settings, new RowsInHeap(settings, rows, untested), untested, parts, testing, progress);
    }
    List<Part> folds = new ArrayList<>();
    for (Fold fold : CrossValidation.folds(settings, rows, parts, shuffle)) {
      folds.add(
          new Part(
              () -> new TimedFit(settings, fold.training()),
              (model, test) -> fold.test().forEach(row -> test.accept(model, row))));
    }
    return new ClassValidation(untested, testing).evaluate(settings, folds, progress);
  }

  static ClassEvaluation backtest(
      TrainingSettings given,
      ReplayedRows rows,
      Untested untested,
      int count,
      Testing testing,
      Progress progress) {
    Backtest backtest = new Backtest(ofClasses(given), rows, untested);
    List<Part> blocks = new ArrayList<>();
    for (List<LabelledRow> block : backtest.divide(count)) {
      blocks.add(
          new Part(
              () -> backtest.fitBefore(block),
              (model, test) ->
                  rows.replay(model, block, (live, row) -> test.accept(live, row.row().get()))));
    }
    return new ClassValidation(untested, testing).evaluate(backtest.settings(), blocks, progress);
  }

  /** Junk is told by the whole file: in one fold, it could be little enough to pass for classes. */
  private static List<Row> withoutJunk(Label label, List<Row> file, Untested untested) {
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

  /** A fold by itself might pass for numbers. */
  private static TrainingSettings ofClasses(TrainingSettings given) {
    return given.toBuilder().task(Task.CLASSIFICATION).build();
  }

  private ClassEvaluation evaluate(TrainingSettings settings, List<Part> folds, Progress progress) {
    String part = settings.timeline().isPresent() ? "block " : "fold ";
    Steps steps = new Steps(progress, folds.size());
    CobraModel first = null;
    for (int fold = 0; fold < folds.size(); fold++) {
      TimedFit fit = folds.get(fold).fit.get();
      first = first == null ? fit.model() : first;
      tally(fit, answers(fit.model(), folds.get(fold)));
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
        List.copyOf(tested),
        untested,
        testing.threshold(),
        untested.rowsADay(tested.stream().mapToLong(Observation::time).sorted().toArray()));
  }

  private List<AnsweredRow> answers(CobraModel fitted, Part part) {
    List<AnsweredRow> answers = new ArrayList<>();
    part.tests.accept(
        fitted,
        (model, row) -> {
          try {
            // A class that the fold's model lacks counts against it.
            AnsweredRow answer = new AnsweredRow(model.label().spellingIn(row), model.predict(row));
            answers.add(answer);
            model.timeline().ifPresent(timeline -> tested.add(timeline.written(row, 0).asNumber()));
            testing.scored().accept(row, answer.prediction);
          } catch (BadRecordException refusal) {
            untested.refuse(refusal);
          }
        });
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
                .map(row -> new JudgedClass(testing.decide(said.apply(row.prediction)), row.truth))
                .toList());
    line.seconds().add(seconds);
  }
}
