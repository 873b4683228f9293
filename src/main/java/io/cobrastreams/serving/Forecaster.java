package io.cobrastreams.serving;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.Calibration;
import io.cobrastreams.model.Forecast;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.model.Regressor;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Forecasts an entity's next steps, wherever its labels are kept. Thread-safe. */
public final class Forecaster {
  private final Scorer scorer;
  private final HistorySpec spec;
  private final History sampled;
  private final int steps;
  private final Totals totals;
  private final Scorer.Request request;

  /**
   * Forecasts by a scorer's model and calibration.
   *
   * @throws CobraException if the model has no horizon
   */
  public Forecaster(Scorer scorer, Scorer.Request request) {
    HistorySpec given = scorer.model().historySpec();
    if (given == null
        || given.horizon() == null
        || !(scorer.model().predictor() instanceof Regressor regressor)) {
      throw new CobraException(
          "The model has no horizon to forecast. Fit it with --time and --horizon.");
    }
    this.scorer = scorer;
    this.request = request;
    spec = given;
    sampled = scorer.history().orElseThrow();
    steps = given.horizon().steps();
    totals = new Totals(steps, regressor.scale.stepCorrelation());
  }

  /**
   * The predictions that a forecast is made of.
   *
   * @param origin the entity's newest label
   */
  public record Path(Observation origin, List<Long> times, List<Prediction> predictions) {}

  /** Returns an entity's newest label, from which its forecast starts; none if it has no label. */
  public Optional<Observation> origin(String entity, Series labels) {
    return spec.features().origin(sampled, entity, labels);
  }

  /** Returns the name of the calibration that a forecast from an origin gets now. */
  public String calibrationAt(long origin) {
    return String.valueOf(scorer.calibrationUpTo(origin).name());
  }

  /**
   * Forecasts from an entity's newest label, unless it has none.
   *
   * @param future by their times, rows with the columns that are known ahead
   */
  public Optional<Forecast> forecast(String entity, Series labels, NavigableMap<Long, Row> future) {
    return origin(entity, labels).map(origin -> summed(path(origin, labels, future)));
  }

  /** Predicts each step after a label, from the labels up to it. */
  public Path path(Observation origin, Series labels, NavigableMap<Long, Row> future) {
    TimeSpec timeline = spec.timeline();
    long cadence = spec.features().seasonality().cadence();
    FeatureSource features = spec.features().from(sampled, labels);
    Calibration calibration = scorer.calibrationUpTo(origin.time());
    List<Long> times = new ArrayList<>();
    List<Prediction> predictions = new ArrayList<>();
    for (int step = 1; step <= steps; step++) {
      long time = timeline.after(origin, step, cadence);
      Map.Entry<Long, Row> known = future.floorEntry(time + (cadence - 1) / 2);
      Row bare = bareRow(origin, time);
      Row row = known != null && known.getKey() >= time - cadence / 2 ? known.getValue() : bare;
      EntityTime place =
          new EntityTime(
              origin.entity(),
              time,
              timeline.offsetAt(time, origin.spelling().offset()),
              origin.time() + (cadence - 1) / 2,
              timeline.numbersIn(row));
      times.add(time);
      predictions.add(scorer.forecastStep(row, bare, place, features, calibration, request));
    }
    return new Path(origin, times, predictions);
  }

  /** Adds up a path's steps. */
  public Forecast summed(Path path) {
    List<Prediction> all = path.predictions;
    double mean = all.stream().mapToDouble(Prediction::value).reduce(0, Double::sum);
    DoubleUnaryOperator total =
        totals.of(all.stream().map(each -> each.distribution().orElseThrow().local()).toList());
    double tail = (1 - spec.coverage()) / 2;
    return new Forecast(
        cellsOf(path.origin),
        clock(path.origin, path.origin.time()),
        request.version(),
        IntStream.range(0, steps)
            .mapToObj(
                step ->
                    new Forecast.Step(
                        clock(path.origin, path.times.get(step)), outcome(all.get(step))))
            .toList(),
        new Forecast.Outcome(
            mean,
            Math.min(mean, total.applyAsDouble(tail)),
            Math.max(mean, total.applyAsDouble(1 - tail)),
            request.quantiles().of(total)),
        all.stream().flatMap(each -> each.warnings().stream()).distinct().toList());
  }

  private static Forecast.Outcome outcome(Prediction step) {
    return new Forecast.Outcome(step.value(), step.lower(), step.upper(), step.quantiles());
  }

  private OffsetDateTime clock(Observation origin, long time) {
    return spec.timeline().clock(time, origin.spelling().offset());
  }

  private Map<String, String> cellsOf(Observation origin) {
    String columns = spec.timeline().entity();
    return columns == null
        ? Map.of()
        : Collections.unmodifiableMap(new EntityColumns(columns).cellsOf(origin.writtenEntity()));
  }

  private Row bareRow(Observation origin, long time) {
    Row.Builder row = Row.builder();
    cellsOf(origin).forEach(row::text);
    return row.text(spec.timeline().time(), spec.timeline().spell(time, origin.spelling().offset()))
        .build();
  }
}
