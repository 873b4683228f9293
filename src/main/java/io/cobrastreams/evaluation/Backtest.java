package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/**
 * Replays rows in order of time, as a live pipeline would have met them.
 *
 * <p>The earlier half is history. The later half is scored in equal blocks, and before each the
 * model is fitted on the rows whose delay is over. Within a block, a label becomes history as its
 * delay ends. Predictions take the same road as those of {@code cobra predict}.
 */
public final class Backtest {
  /** Rows of one time go by their content, so that the file's order decides nothing. */
  private static final Comparator<Observation> ORDER =
      Comparator.comparingLong(Observation::time)
          .thenComparing(Observation::entity)
          .thenComparingInt(Observation::content)
          .thenComparingDouble(Observation::label);

  private final TrainingSettings settings;
  private final TimeSpec timeline;
  private final Scoreboard scores;
  private final Contender cobra;
  private final List<DatedRow> rows = new ArrayList<>();
  private final List<Observation> tested = new ArrayList<>();

  private record DatedRow(Observation truth, Row row) {}

  private record Forecasts(double label, Prediction prediction, double[] naive) {}

  Backtest(TrainingSettings given, List<Row> file, Untested untested) {

    Classes classes = new LabelSurvey(given, file).label().classes();
    timeline = given.timeline().orElseThrow().settledBy(file).withClasses(classes);
    // The earlier rows alone may not show whether the day or the month comes first.
    settings = given.toBuilder().timeFormat(timeline.format()).build();
    cobra = given.preset() == Preset.PAPER ? Contender.PAPER : Contender.DEFAULT;
    scores = new Scoreboard(cobra, untested);
    for (Row row : file) {
      try {
        rows.add(new DatedRow(timeline.observe(row), row));
      } catch (BadRecordException refusal) {
        scores.untested.refuse(refusal);
      }
    }
    rows.sort(Comparator.comparing(DatedRow::truth, ORDER));
    if (rows.size() < Trainer.MIN_ROWS) {
      // The trainer has the better message: it names the fault, or suggests a column.
      new Trainer(given).train(file);
    }
  }

  /** Tests settings that name a time column, with a new fit before each of so many blocks. */
  public static BacktestResult run(
      TrainingSettings settings, List<Row> file, int blocks, Progress progress) {
    Backtest backtest = new Backtest(settings, file, new Untested());
    return backtest.replay(backtest.divide(blocks), new Steps(progress, 2 * blocks));
  }

  /** Returns the settings, with the format of the times settled. */
  TrainingSettings settings() {
    return settings;
  }

  /** Returns each block with the rows that are known before it. */
  List<Fold> folds(int blocks) {
    return divide(blocks).stream()
        .map(block -> new Fold(knownBefore(block), block.stream().map(DatedRow::row).toList()))
        .toList();
  }

  private List<List<DatedRow>> divide(int count) {
    List<DatedRow> later = rows.subList(rows.size() / 2, rows.size());
    int known = knownBefore(later).size();
    if (known < Trainer.MIN_ROWS) {
      throw new CobraException(
          "A backtest first fits on the labels that are known halfway through the rows, at %s. It needs %s, but there are %s. Give more rows, or check --time and --label-delay."
              .formatted(
                  Times.moment(later.get(0).truth.time(), timeline.zone()),
                  Trainer.MIN_ROWS,
                  known));
    }
    if (later.size() < count) {
      throw new CobraException(
          "The later half has %s rows, which is too few for %s folds."
              .formatted(later.size(), count));
    }
    return Statistics.divide(later, count);
  }

  private List<Row> knownBefore(List<DatedRow> block) {
    long upTo = block.get(0).truth.time() - timeline.gap();
    return rows.stream().takeWhile(row -> row.truth.time() <= upTo).map(DatedRow::row).toList();
  }

  private BacktestResult replay(List<List<DatedRow>> blocks, Steps steps) {
    List<Row> all = rows.stream().map(DatedRow::row).toList();
    History labels = new History(timeline, 0);
    labels.learn(all);
    NaiveForecasts naive = new NaiveForecasts(labels);
    CobraModel first = null;
    for (int block = 0; block < blocks.size(); block++) {
      TimedFit fit = new TimedFit(settings, knownBefore(blocks.get(block)));
      first = first == null ? fit.model() : first;
      steps.finished("block " + (block + 1) + ", fit");
      tally(fit, naive.names(), forecast(blocks.get(block), fit.model().knowing(all), naive));
      steps.finished("block " + (block + 1) + ", test");
    }
    scores.close();
    return new BacktestResult(settings, Objects.requireNonNull(first), List.copyOf(tested), scores);
  }

  private List<Forecasts> forecast(List<DatedRow> block, CobraModel model, NaiveForecasts naive) {
    List<Forecasts> forecasts = new ArrayList<>();
    for (DatedRow row : block) {
      Observation truth = row.truth;
      try {
        forecasts.add(
            new Forecasts(
                truth.label(), model.predict(row.row), naive.at(truth.entity(), truth.time())));
        tested.add(truth);
      } catch (BadRecordException refusal) {
        scores.untested.refuse(refusal);
      }
    }
    return forecasts;
  }

  private void tally(TimedFit fit, List<String> naive, List<Forecasts> block) {
    scores.untested.noteFailures(fit.model());
    List<Guess> ours = block.stream().map(row -> Guess.of(row.label, row.prediction)).toList();
    scores.add(cobra, ours, fit.seconds());
    scores.add(
        Contender.BLEND, guesses(block, row -> row.prediction.blend()), fit.machineSeconds());
    for (String name : naive) {
      int place = naive.indexOf(name);
      scores.add(new Contender(name, Group.NAIVE), guesses(block, row -> row.naive[place]), 0);
    }
    List<String> machines = fit.model().machines();
    for (String name : machines) {
      int place = machines.indexOf(name);
      if (!NaiveForecasts.isRepeatedBy(name)) {
        scores.add(
            new Contender(name, Group.MACHINE),
            guesses(block, row -> row.prediction.output(place)),
            fit.secondsOf(name));
      }
    }
  }

  private static List<Guess> guesses(List<Forecasts> block, ToDoubleFunction<Forecasts> value) {
    return block.stream()
        .map(row -> Guess.around(row.label, value.applyAsDouble(row), Double.NaN))
        .toList();
  }
}
