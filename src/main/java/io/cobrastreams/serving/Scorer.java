package io.cobrastreams.serving;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Sightings;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.Reading;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.history.EntityColumns;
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
import io.cobrastreams.model.Quantiles;
import io.cobrastreams.model.Threshold;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.OptionalInt;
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
   * @param all has all series; null if they lie elsewhere
   * @param matrix null if the calibration stays as it was fitted
   */
  private record Past(
      HistorySpec spec,
      Supplier<History> history,
      @Nullable Supplier<History> all,
      FeatureSource features,
      @Nullable LiveMatrix matrix) {}

  private Scorer(FittedModel model, @Nullable Past past) {
    this.model = model;
    this.past = past;
    machines = model.report().machines().stream().map(FitReport.MachineScore::name).toList();
    asFitted = model.asFitted();
  }

  /** Is cheap enough to be done for each record. */
  private Scorer(Scorer same, Past past) {
    model = same.model;
    machines = same.machines;
    asFitted = same.asFitted;
    this.past = past;
  }

  /** Scores from the labels that a model was stored with, by the calibration of its fit. */
  public static Scorer of(FittedModel model, HistorySnapshot labels) {
    HistorySpec spec = model.historySpec();
    if (spec == null) {
      return new Scorer(model, null);
    }
    StoredHistory stored = new StoredHistory(spec.features(), labels);
    FeatureSource features =
        (record, vector, offset) ->
            spec.source(stored.get(), stored.get()).write(record, vector, offset);
    return new Scorer(model, new Past(spec, stored, stored, features, null));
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
    return new Scorer(
        model, new Past(spec, () -> history, () -> history, spec.source(history, history), matrix));
  }

  /** Returns a scorer with the same calibration, whose records get their features elsewhere. */
  public Scorer withFeatures(FeatureSource features) {
    Past own = past();
    return new Scorer(this, new Past(own.spec, own.history, null, features, own.matrix));
  }

  /** Returns a scorer with the same calibration and means, that reads all series elsewhere. */
  public Scorer withAllEntities(History all) {
    Past own = past();
    return new Scorer(
        this,
        new Past(
            own.spec, own.history, () -> all, own.spec.source(own.history.get(), all), own.matrix));
  }

  /** Counts a row as activity in the heap, and returns a scorer for it that reads what is there. */
  public Scorer noting(Row row, Sightings seen) {
    if (past == null || past.all == null || !past.spec.countsActivity()) {
      return this;
    }
    History all = past.all.get();
    seen.note(past.spec.timeline().unlabelled(row), all.source());
    return withFeatures(
        past.spec
            .activity()
            .after(
                past.spec.features().from(past.history.get(), all),
                new Activity.Sources(all.source(), all.source(), seen.source())));
  }

  /** Returns a scorer with the same history, and the calibration of the fit. */
  public Scorer frozen() {
    return past == null
        ? this
        : new Scorer(model, new Past(past.spec, past.history, past.all, past.features, null));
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
    return following(labels, times.getMin(), times.getMax())
        .withFeatures(spec.source(labels, places));
  }

  /** Returns a scorer whose calibration follows such a history between two times. */
  public Scorer following(LabelScan labels, long from, long upTo) {
    return LiveMatrix.history(past().spec, labels, from, upTo)
        .map(history -> withLiveHistory(history, null))
        .orElseGet(this::frozen);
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
   * What is asked of each prediction.
   *
   * @param imputes whether a missing feature is filled in, or makes the row bad
   * @param version the model's name in the prediction
   */
  public record Request(
      boolean imputes, String version, Quantiles quantiles, @Nullable Threshold threshold) {}

  /** Predicts a row's label, and unless {@code closest} is 0, says why. */
  public Prediction score(Row row, int closest, Request request) {
    List<String> warnings = new ArrayList<>(0);
    double[] features = model.schema().encode(row, request.imputes, warnings);
    Reading[] readings = warnings.isEmpty() ? NO_READINGS : model.schema().readings(row);
    Calibration calibration = asFitted;
    if (past != null) {
      EntityTime place = past.spec.timeline().place(row);
      if (!past.features.write(place, features, model.schema().derivedOffset())) {
        String entity = EntityColumns.shown(past.spec.timeline().writtenEntity(row));
        warnings.add(
            "no label"
                + (entity.isEmpty() ? "" : " of " + Cells.quote(entity))
                + " was known at this time");
      }
      if (past.spec.activity().lacksRecords(features, model.schema().derivedOffset())) {
        warnings.add(
            "the model reads the records just before this one, and has not seen them. Send those first, or fit with --ignore @activity");
      }
      calibration = past.matrix == null ? asFitted : past.matrix.at(place.upTo());
    }
    return predict(
        new FittedModel.Query(
            features,
            readings,
            warnings,
            closest,
            request.version,
            machines,
            !request.quantiles.isEmpty(),
            request.threshold),
        calibration,
        request.quantiles);
  }

  /** Predicts one step of a forecast. A row that cannot be read gives way to the bare one. */
  Prediction forecastStep(
      Row row,
      Row bare,
      EntityTime place,
      FeatureSource source,
      Calibration calibration,
      Request request) {
    List<String> warnings = new ArrayList<>(0);
    Row read = row;
    double[] features;
    try {
      features = model.schema().encode(row, true, warnings);
    } catch (BadRecordException fault) {
      read = bare;
      warnings.add("a row of future columns was passed over: " + fault.getMessage());
      features = model.schema().encode(bare, true, warnings);
    }
    Reading[] readings = warnings.isEmpty() ? NO_READINGS : model.schema().readings(read);
    source.write(place, features, model.schema().derivedOffset());
    return predict(
        new FittedModel.Query(
            features, readings, warnings, 0, request.version, machines, true, null),
        calibration,
        request.quantiles);
  }

  /** Returns the calibration that the labels up to a time give. */
  Calibration calibrationUpTo(long time) {
    return past == null || past.matrix == null ? asFitted : past.matrix.at(time);
  }

  FittedModel model() {
    return model;
  }

  private Prediction predict(
      FittedModel.Query query, Calibration calibration, Quantiles quantiles) {
    OptionalInt step = past == null ? OptionalInt.empty() : stepOf(query, past.spec);
    Prediction prediction = model.predict(query, calibration);
    if (prediction.isClass() || (quantiles.isEmpty() && step.isEmpty())) {
      return prediction;
    }
    return prediction.with(
        prediction
            .distribution()
            .map(all -> quantiles.of(all.local()))
            .orElse(prediction.quantiles()),
        step);
  }

  /**
   * Returns a record's step under a horizon, and warns if it lies further ahead than was tested.
   */
  private OptionalInt stepOf(FittedModel.Query query, HistorySpec spec) {
    long lead =
        spec.isReleased()
            ? -1
            : spec.features().leadIn(query.features(), model.schema().derivedOffset());
    if (lead - spec.features().seasonality().cadence() / 2 > spec.validatedLead()) {
      query
          .warnings()
          .add(
              "the model was tested only up to %s past the newest label, and this lies further. Send newer labels, or fit with a longer --horizon"
                  .formatted(Spans.spell(spec.validatedLead())));
    }
    return spec.horizon() == null || lead < 0
        ? OptionalInt.empty()
        : OptionalInt.of(spec.features().seasonality().stepsIn(lead));
  }

  private List<EntityTime> places(List<Row> rows) {
    TimeSpec timeline = past().spec.timeline();
    return rows.stream().filter(timeline::hasTime).map(timeline::place).toList();
  }

  private Past past() {
    if (past == null) {
      throw new IllegalStateException("The model was fitted without a time column.");
    }
    return past;
  }
}
