package io.cobrastreams.evaluation;

import io.cobrastreams.evaluation.Contender.Group;
import io.cobrastreams.evaluation.ForecastScore.Said;
import io.cobrastreams.evaluation.HorizonResult.EntityResult;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.Series;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Distribution;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.serving.Forecaster;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.SortedRows;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tests forecasts on rolling origins. The newest rows are cut into windows of one horizon each. The
 * model is fitted once, on the rows before them, and each window is forecast from the labels before
 * it. Entities pass one at a time, so the file need not fit the heap.
 */
public final class HorizonBacktest {
  private static final List<Double> DECILES = List.of(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9);
  private static final int USUAL_WINDOWS = 4;

  /** Unless the user says otherwise, the windows take at most one part in so many of the time. */
  private static final int PARTS = 4;

  private static final int ENTITIES_KEPT = 20;

  private final CobraModel model;
  private final Forecaster forecaster;
  private final long cadence;
  private final int steps;
  private final int season;
  private final long[] origins;
  private final List<Double> levels;

  /** For each contender, its score in each window. */
  private final Map<Contender, List<ForecastScore>> windows = new LinkedHashMap<>();

  private final List<ForecastScore> byStep;
  private final List<ForecastScore> naiveByStep;
  private final ForecastScore totals = new ForecastScore();
  private final PriorityQueue<EntityResult> worst =
      new PriorityQueue<>(Comparator.comparingDouble(EntityResult::againstNaive));
  private final PriorityQueue<EntityResult> largest =
      new PriorityQueue<>(Comparator.comparingDouble(EntityResult::size));
  private final Testing testing;
  private long entities;

  /**
   * How to test.
   *
   * @param windows how many; if none is given, up to four
   * @param levels of the quantile loss; if there are none, the nine deciles
   * @param season the steps in the season of MASE and of the naive forecast, if not the model's
   */
  public record Protocol(OptionalInt windows, List<Double> levels, OptionalInt season) {}

  private HorizonBacktest(CobraModel model, long[] origins, Protocol protocol, Testing testing) {
    this.testing = testing;
    HistorySpec spec = model.historySpec().orElseThrow();
    Seasonality seasonality = spec.features().seasonality();
    this.model = model;
    this.origins = origins;

    forecaster = model.forecaster();
    cadence = seasonality.cadence();
    steps = Objects.requireNonNull(spec.horizon()).steps();
    season = protocol.season.orElse(seasonality.stepsInASeason());
    levels = protocol.levels.isEmpty() ? DECILES : protocol.levels;
    byStep = blanks(steps);
    naiveByStep = blanks(steps);
  }

  /**
   * Tests settings that have a horizon.
   *
   * @param folder where the rows are sorted
   */
  public static HorizonResult run(
      TrainingSettings settings,
      List<Row> file,
      Path folder,
      Protocol protocol,
      Progress progress) {
    return run(settings, file, folder, protocol, Testing.PLAIN, progress);
  }

  public static HorizonResult run(
      TrainingSettings settings,
      List<Row> file,
      Path folder,
      Protocol protocol,
      Testing testing,
      Progress progress) {
    Untested untested = new Untested();
    try (SortedRows rows = new SortedRows(settings, file, folder, progress, untested::refuse)) {
      HistorySpec whole = rows.plan(settings);
      long[] origins = origins(whole, protocol.windows);
      TimedFit fit =
          new TimedFit(
              stopwatch ->
                  new Trainer(settings).validate(rows.upTo(origins[0]), stopwatch).model());
      untested.noteFailures(fit.model());
      CobraModel live =
          fit.model()
              .scoredBy(fit.model().scorer().following(rows.labels(), origins[0], whole.newest()));
      HorizonBacktest test = new HorizonBacktest(live, origins, protocol, testing);
      test.scan(
          whole.features().withAbsentSteps(rows.labels(), whole.newest()),
          whole.extent().entities(),
          progress);
      if (test.entities == 0) {
        throw new CobraException(
            "No entity has labels both before and in the last %s steps, so no forecast could be tested."
                .formatted((origins.length - 1) * test.steps));
      }
      untested.close(1);
      return new HorizonResult(
          settings,
          fit.model(),
          fit.seconds(),
          test.origins,
          test.season,
          test.entities,
          test.windows,
          test.byStep,
          test.naiveByStep,
          test.totals,
          highestFirst(test.worst),
          highestFirst(test.largest),
          untested);
    }
  }

  /** Returns the last time of the fit, and then that of each window. */
  private static long[] origins(HistorySpec spec, OptionalInt wanted) {
    long cadence = spec.features().seasonality().cadence();
    int steps = Objects.requireNonNull(spec.horizon()).steps();
    long spanned = (spec.newest() - spec.extent().first()) / cadence;
    int count = wanted.orElse((int) Math.max(1, Math.min(USUAL_WINDOWS, spanned / steps / PARTS)));
    if ((long) count * steps >= spanned) {
      throw new CobraException(
          "The rows span %s steps, and %s of %s would leave none to fit on. Shorten --horizon, or lower --folds."
              .formatted(spanned, Wording.count(count, "window"), steps));
    }
    return IntStream.rangeClosed(0, count)
        .mapToLong(
            window -> spec.newest() - (long) (count - window) * steps * cadence + (cadence - 1) / 2)
        .toArray();
  }

  private void scan(LabelScan labels, long all, Progress progress) {
    List<LabelledRow> rows = new ArrayList<>();
    for (LabelledRow row : labels.rows()) {
      if (!rows.isEmpty()
          && !rows.get(0).observation().entity().equals(row.observation().entity())) {
        test(rows);
        rows.clear();
        progress.advanced("forecasts", (int) Math.min(100, 100 * entities / all), 100);
      }
      rows.add(row);
    }
    test(rows);
  }

  private void test(List<LabelledRow> rows) {
    Series series = new Series();
    rows.forEach(row -> series.add(row.observation()));
    NavigableMap<Long, Row> future = new TreeMap<>();
    rows.subList(series.countUpTo(origins[0]), rows.size())
        .forEach(row -> future.put(row.observation().time(), row.row().get()));
    ForecastScore ours = new ForecastScore();
    ForecastScore naive = new ForecastScore();
    Forecaster.Path last = null;
    for (int window = 0; window + 1 < origins.length; window++) {
      int known = series.countUpTo(origins[window]);
      if (known > 0 && series.countUpTo(origins[window + 1]) > known) {
        last = forecaster.path(rows.get(known - 1).observation(), series, future);
        judge(last, new PastLabels(series, known, cadence, season), window, ours, naive);
        tell(last, future.subMap(origins[window], false, origins[window + 1], true));
      }
    }
    if (last != null && ours.steps() > 0) {
      entities++;
      List<Observation> shown =
          rows.stream()
              .map(LabelledRow::observation)
              .skip(Math.max(0, rows.size() - 4L * steps))
              .toList();
      EntityResult result =
          new EntityResult(
              EntityColumns.shown(last.origin().writtenEntity()), ours, naive, last, shown);
      for (PriorityQueue<EntityResult> kept : List.of(worst, largest)) {
        if (kept.add(result) && kept.size() > ENTITIES_KEPT) {
          kept.remove();
        }
      }
    }
  }

  /** Tells of each row of a window, with the forecast of its step. */
  private void tell(Forecaster.Path path, NavigableMap<Long, Row> window) {
    NavigableMap<Long, Row> rows = new TreeMap<>(window); // A view refuses a range beyond its own.
    for (int step = 0; step < steps; step++) {
      Prediction prediction = path.predictions().get(step);
      long time = path.times().get(step);
      rows.subMap(time - cadence / 2, time + (cadence + 1) / 2)
          .values()
          .forEach(row -> testing.scored().accept(row, prediction));
    }
  }

  private void judge(
      Forecaster.Path path, PastLabels past, int window, ForecastScore ours, ForecastScore naive) {
    double scale = past.meanChange();
    double sum = 0;
    for (int step = 0; step < steps; step++) {
      long time = path.times().get(step);
      double label = time > origins[window] ? past.truthAt(time) : Double.NaN;
      sum += label;
      if (Double.isNaN(label)) {
        continue;
      }
      Prediction prediction = path.predictions().get(step);
      Distribution all = prediction.distribution().orElseThrow();
      Said cobra = said(prediction, all.local());
      Said repeated = Said.point(past.seasonalNaive(step + 1));
      for (ForecastScore score :
          List.of(score(Contender.DEFAULT, window), byStep.get(step), ours)) {
        score.add(cobra, label, scale, levels);
      }
      score(HorizonResult.POOLED, window).add(said(prediction, all.pooled()), label, scale, levels);
      for (ForecastScore score :
          List.of(score(HorizonResult.NAIVE, window), naiveByStep.get(step), naive)) {
        score.add(repeated, label, scale, levels);
      }
      for (int machine = 0; machine < model.machines().size(); machine++) {
        score(new Contender(model.machines().get(machine), Group.MACHINE), window)
            .add(Said.point(prediction.output(machine)), label, scale, levels);
      }
    }
    if (!Double.isNaN(sum)) {
      Forecast.Outcome total = forecaster.summed(path).total();
      totals.add(
          new Said(
              total.prediction(),
              total.prediction(),
              level -> total.prediction(),
              total.lower(),
              total.upper()),
          sum,
          0,
          List.of());
    }
  }

  private static Said said(Prediction prediction, DoubleUnaryOperator quantile) {
    return new Said(
        prediction.value(),
        quantile.applyAsDouble(0.5),
        quantile,
        prediction.lower(),
        prediction.upper());
  }

  private ForecastScore score(Contender contender, int window) {
    return windows.computeIfAbsent(contender, unused -> blanks(origins.length - 1)).get(window);
  }

  private static List<ForecastScore> blanks(int count) {
    return Stream.generate(ForecastScore::new).limit(count).toList();
  }

  private static List<EntityResult> highestFirst(PriorityQueue<EntityResult> kept) {
    return kept.stream().sorted(Collections.reverseOrder(kept.comparator())).toList();
  }
}
