package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.Tally.Guess;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.SortedRows;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/**
 * Replays rows in order of time, as a live pipeline would have met them.
 *
 * <p>The earlier half is history. The later half is scored in equal blocks, and before each the
 * model is fitted on the rows whose delay is over. Within a block, a label becomes history as its
 * delay ends.
 */
public final class Backtest {
  private final TrainingSettings settings;
  private final ReplayedRows rows;
  private final TimeSpec timeline;
  private final Scoreboard scores;
  private final Contender cobra;
  private final List<Observation> tested = new ArrayList<>();

  private record Forecasts(double label, Prediction prediction, double[] naive) {}

  Backtest(TrainingSettings given, ReplayedRows rows, Untested untested) {
    this.rows = rows;
    timeline = rows.timeline();
    // The earlier rows alone may not show whether the day or the month comes first.
    settings = given.toBuilder().timeFormat(timeline.format()).build();
    cobra = given.preset() == Preset.PAPER ? Contender.PAPER : Contender.DEFAULT;
    scores = new Scoreboard(cobra, untested);
  }

  /** Tests settings that name a time column, with a new fit before each of so many blocks. */
  public static BacktestResult run(
      TrainingSettings settings, List<Row> file, int blocks, Progress progress) {
    return run(settings, file, blocks, Testing.PLAIN, progress);
  }

  public static BacktestResult run(
      TrainingSettings settings, List<Row> file, int blocks, Testing testing, Progress progress) {
    Untested untested = new Untested();
    return new Backtest(settings, new RowsInHeap(settings, file, untested), untested)
        .replay(blocks, testing, progress);
  }

  /**
   * Tests numbers or classes on a file that is too long for the heap, by a sample of its later
   * rows.
   *
   * @param folder where the rows are sorted
   */
  public static Comparison ofLongFile(
      TrainingSettings settings,
      List<Row> file,
      Path folder,
      int blocks,
      Testing testing,
      Progress progress) {
    return ofLongFile(settings, file, folder, blocks, RowsOnDisk.mostTested(), testing, progress);
  }

  static Comparison ofLongFile(
      TrainingSettings settings,
      List<Row> file,
      Path folder,
      int blocks,
      int mostTested,
      Testing testing,
      Progress progress) {
    Untested untested = new Untested();
    try (SortedRows sorted = new SortedRows(settings, file, folder, progress, untested::refuse)) {
      RowsOnDisk rows = new RowsOnDisk(sorted, mostTested, untested);
      return rows.timeline().classes() == null
          ? new Backtest(settings, rows, untested).replay(blocks, testing, progress)
          : ClassValidation.backtest(settings, rows, untested, blocks, testing, progress);
    }
  }

  /** Returns the settings, with the format of the times settled. */
  TrainingSettings settings() {
    return settings;
  }

  /** Divides the rows to test into blocks. */
  List<List<LabelledRow>> divide(int count) {
    List<LabelledRow> later = rows.later();
    long known = rows.countUpTo(knownBefore(later));
    if (known < Trainer.MIN_ROWS) {
      throw new CobraException(
          "A backtest first fits on the labels that are known halfway through the rows, at %s. It needs %s, but there are %s. Give more rows, or check --time and --label-delay."
              .formatted(
                  Times.moment(later.get(0).observation().time(), timeline.zone()),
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

  TimedFit fitBefore(List<LabelledRow> block) {
    // Under a default label the fit itself leaves out the rows whose delay is not over.
    long pending = timeline.hasDefaultLabel() ? timeline.delay().toMillis() : 0;
    return rows.fitUpTo(knownBefore(block) + pending, settings);
  }

  private long knownBefore(List<LabelledRow> block) {
    return block.get(0).observation().time() - timeline.delayMillis();
  }

  private BacktestResult replay(int count, Testing testing, Progress progress) {
    List<List<LabelledRow>> blocks = divide(count);
    Steps steps = new Steps(progress, 2 * count);
    NaiveForecasts naive = rows.naive();
    CobraModel first = null;
    for (int block = 0; block < blocks.size(); block++) {
      TimedFit fit = fitBefore(blocks.get(block));
      first = first == null ? fit.model() : first;
      steps.finished("block " + (block + 1) + ", fit");
      tally(fit, naive.names(), forecast(blocks.get(block), fit.model(), naive, testing));
      steps.finished("block " + (block + 1) + ", test");
    }
    scores.close(
        tested.stream().map(Observation::entity).toList(),
        Objects.requireNonNull(first).machines());
    return new BacktestResult(settings, Objects.requireNonNull(first), List.copyOf(tested), scores);
  }

  private List<Forecasts> forecast(
      List<LabelledRow> block, CobraModel model, NaiveForecasts naive, Testing testing) {
    List<Forecasts> forecasts = new ArrayList<>();
    rows.replay(
        model,
        block,
        (live, row) -> {
          Observation truth = row.observation();
          try {
            Row cells = row.row().get();
            Prediction prediction = live.predict(cells);
            testing.scored().accept(cells, prediction);
            forecasts.add(
                new Forecasts(truth.label(), prediction, naive.at(timeline.place(truth))));
            tested.add(truth);
          } catch (BadRecordException refusal) {
            scores.untested.refuse(refusal);
          }
        });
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
