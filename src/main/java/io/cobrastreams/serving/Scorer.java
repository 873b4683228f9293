package io.cobrastreams.serving;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Reading;
import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.History;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.Calibration;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.FittedModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Prediction;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows, from a topic, a file, HTTP or a program. It joins the three things that a prediction
 * depends on: a model, the source of its history features, and its calibration. Thread-safe.
 */
public final class Scorer {
  private static final Reading[] NO_READINGS = {};

  private final FittedModel model;
  private final List<String> machines;
  private final Calibration asFitted;
  private final @Nullable Past past;

  /**
   * @param history has at least the sampled entities
   * @param matrix null if the calibration stays as it was fitted
   */
  private record Past(
      HistorySpec spec,
      Supplier<History> history,
      FeatureSource features,
      @Nullable LiveMatrix matrix) {}

  private Scorer(FittedModel model, @Nullable Past past) {
    this.model = model;
    this.past = past;
    machines = model.report().machines().stream().map(FitReport.MachineScore::name).toList();
    asFitted = model.asFitted();
  }

  /** Scores from the labels that a model was stored with, by the calibration of its fit. */
  public static Scorer of(FittedModel model, HistorySnapshot labels) {
    HistorySpec spec = model.historySpec();
    if (spec == null) {
      return new Scorer(model, null);
    }
    StoredHistory stored = new StoredHistory(spec.features(), labels);
    FeatureSource features =
        (entity, time, vector, offset) ->
            spec.features().from(stored.get()).write(entity, time, vector, offset);
    return new Scorer(model, new Past(spec, stored, features, null));
  }

  /**
   * Returns a scorer that reads a history which may go on changing, and follows its rows.
   *
   * @param calibrator where calibrations are worked out. If it is given, a late label may take a
   *     second to reach them, so that a flood cannot stall scoring. If not, the caller does the
   *     work.
   */
  public Scorer withLiveHistory(History history, @Nullable Executor calibrator) {
    HistorySpec spec = past().spec;
    LiveMatrix matrix = new LiveMatrix(model, spec, history, calibrator);
    return new Scorer(model, new Past(spec, () -> history, spec.features().from(history), matrix));
  }

  /** Returns a scorer with the same calibration, whose records get their features elsewhere. */
  public Scorer withFeatures(FeatureSource features) {
    Past own = past();
    return new Scorer(model, new Past(own.spec, own.history, features, own.matrix));
  }

  /** Returns a scorer with the same history, and the calibration of the fit. */
  public Scorer frozen() {
    return past == null
        ? this
        : new Scorer(model, new Past(past.spec, past.history, past.features, null));
  }

  /** Returns a scorer for just these rows, which may save time if their labels lie elsewhere. */
  public Scorer preparedFor(Supplier<List<Row>> rows) {
    return past == null ? this : withFeatures(past.features.preparedFor(() -> places(rows.get())));
  }

  /**
   * Returns a scorer for just these rows, with a history that need not fit the heap. It follows
   * that history's rows, unless those of the sampled entities are too many as well.
   */
  public Scorer reading(LabelScan labels, List<Row> rows) {
    HistorySpec spec = past().spec;
    List<EntityTime> places = places(rows);
    LongSummaryStatistics times = places.stream().mapToLong(EntityTime::time).summaryStatistics();
    return LiveMatrix.history(spec, labels, times.getMin(), times.getMax())
        .map(history -> withLiveHistory(history, null))
        .orElseGet(this::frozen)
        .withFeatures(labels.features(spec.features(), places));
  }

  /** Returns the history of the sampled entities, or of all. Do not change it. */
  public Optional<History> history() {
    return Optional.ofNullable(past).map(own -> own.history.get());
  }

  /** Returns where records get their history features, if the model has any. */
  public @Nullable FeatureSource features() {
    return past == null ? null : past.features;
  }

  public List<String> machines() {
    return machines;
  }

  /**
   * Works out the calibrations that the next records will need.
   *
   * @param serving the scorer whose records tell the time: this one, or the one that it replaces
   */
  public void recalibrateAhead(Scorer serving) {
    if (past != null
        && past.matrix != null
        && serving.past != null
        && serving.past.matrix != null) {
      past.matrix.prepare(serving.past.matrix);
    }
  }

  /**
   * Predicts a row's label, and unless {@code closest} is 0, says why.
   *
   * @param imputes whether a missing feature is filled in, or makes the row bad
   * @param version the model's name in the prediction
   */
  public Prediction score(Row row, int closest, boolean imputes, String version) {
    FeatureSchema schema = model.schema();
    List<String> warnings = new ArrayList<>(0);
    double[] features = schema.encode(row, imputes, warnings);
    Reading[] readings = warnings.isEmpty() ? NO_READINGS : schema.readings(row);
    Calibration calibration = asFitted;
    if (past != null) {
      long time = past.spec.timeline().timeOf(row);
      String entity = past.spec.timeline().entityOf(row);
      if (!past.features.write(entity, time, features, schema.derivedOffset())) {
        warnings.add(
            "no label"
                + (entity.isEmpty() ? "" : " of " + Cells.quote(entity))
                + " was known at this time");
      }
      calibration = past.matrix == null ? asFitted : past.matrix.at(time);
    }
    return model.predict(
        new FittedModel.Query(features, readings, warnings, closest, version, machines),
        calibration);
  }

  private List<EntityTime> places(List<Row> rows) {
    TimeSpec timeline = past().spec.timeline();
    return rows.stream()
        .filter(timeline::hasTime)
        .map(row -> new EntityTime(timeline.entityOf(row), timeline.timeOf(row)))
        .toList();
  }

  private Past past() {
    if (past == null) {
      throw new IllegalStateException("The model was fitted without a time column.");
    }
    return past;
  }
}
