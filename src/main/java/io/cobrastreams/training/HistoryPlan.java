package io.cobrastreams.training;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.inference.SchemaInference;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.feature.schema.NumberFeature;
import io.cobrastreams.feature.time.Spans;
import io.cobrastreams.history.AbsentSteps;
import io.cobrastreams.history.Dates;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.Extent;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.HistorySurvey;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Horizon;
import io.cobrastreams.training.rows.Draw;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Looks a history over, settles what a model will read of it, and draws the rows to fit on. */
final class HistoryPlan {
  private static final int LEAST_WINDOW = 1000;
  private static final int LEAST_WINDOW_FOR_A_HORIZON = 4000;
  private static final int LARGEST_WINDOW = History.ROWS_KEPT / 2;

  /** The live matrix is calibrated this often while its rows are replaced once. */
  private static final int STEPS_PER_WINDOW = 20;

  private static final long LEAST_STEP = 1000;
  private static final int ROWS_TO_FIND_COLUMNS = 2000;

  /** A default label that would make more of the labels than this is on the wrong step. */
  private static final int MOST_STEPS_FOR_A_ROW = 1000;

  private final TrainingSettings settings;
  private final TrainingHistory history;
  private final TimeSpec timeline;
  private final HistorySurvey given;
  private final LabelScan candidates;
  private final HistorySurvey survey;
  private final Seasonality seasonality;

  /** Takes the survey of a history that has labels. */
  HistoryPlan(TrainingHistory history, HistorySurvey given, TrainingSettings settings) {
    this.settings = settings;
    this.history = history;
    this.given = given;
    timeline = history.labels().timeline();
    if (settings.hasHorizon() && timeline.classes() != null) {
      throw new CobraException(
          "The label %s has classes, and --horizon is for numbers."
              .formatted(Cells.quote(timeline.label())));
    }
    Double defaultLabel = settings.time.stepLabel();
    if (defaultLabel == null) {
      candidates = timeline.hasDefaultLabel() ? settled() : history.labels();
      survey = timeline.hasDefaultLabel() ? candidates.survey(history.size()) : given;
      seasonality = survey.seasonality();
    } else {
      long step = given.finestStep();
      requireEvenSteps(step);
      candidates =
          new AbsentSteps(timeline, step, defaultLabel).filled(history.labels(), given.newest());
      survey = candidates.survey(history.size());
      seasonality = survey.seasonality(step);
    }
  }

  /** Returns the rows whose delay is over. A later one may have the default only for now. */
  private LabelScan settled() {
    LabelScan settled = history.labels().upTo(given.newest() - timeline.delay().toMillis());
    long rows =
        StreamSupport.stream(settled.rows().spliterator(), false).limit(Trainer.MIN_ROWS).count();
    if (rows < Trainer.MIN_ROWS) {
      throw new CobraException(
          "Under --default-label a fit needs at least %s rows that lie --label-delay before the newest, but there are %s."
              .formatted(Trainer.MIN_ROWS, rows));
    }
    return settled;
  }

  Draw draw(long bytes) {
    return Draw.of(history.labels(), candidates, survey, spec(), history.size(), bytes);
  }

  /** Returns what the user should know about the history, in sentences. */
  List<String> warnings(HistorySpec spec) {
    List<String> warnings = new ArrayList<>();
    Horizon horizon = spec.horizon();
    if (horizon != null && seasonality.stepsIn(spec.validatedLead()) < horizon.steps()) {
      warnings.add(
          "The rows are too short to test more than %s of the %s steps. Later steps are less sure than their intervals say, and carry a warning."
              .formatted(seasonality.stepsIn(spec.validatedLead()), horizon.steps()));
    }
    given
        .stray()
        .ifPresent(
            row ->
                warnings.add(
                    "The row%s at %s lies far beyond the others, which end at %s. Rows that late were not learned from. Check its time."
                        .formatted(
                            row.entity().isEmpty()
                                ? ""
                                : " of " + Cells.quote(EntityColumns.shown(row.writtenEntity())),
                            timeline.spell(row.time(), row.spelling().offset()),
                            timeline.spell(given.newest(), row.spelling().offset()))));
    if (settings.time.defaultLabel() == null
        && timeline.classes() == null
        && given.suggestsAbsentZeros()) {
      warnings.add(
          "Most steps of %s have no row, and no label is 0. If a step with no row means 0, as a day with no sale does, pass --default-label 0%s."
              .formatted(
                  Spans.spell(given.finestStep()), settings.hasHorizon() ? "" : " and --horizon"));
    }
    return warnings;
  }

  private void requireEvenSteps(long step) {
    Extent extent = given.extent();
    if (given.seasonality().cadence() / step > MOST_STEPS_FOR_A_ROW
        || (double) (given.newest() - extent.first()) / step * extent.entities()
            > (double) MOST_STEPS_FOR_A_ROW * extent.labels()) {
      throw new CobraException(
          "--default-label fills each step that has no row. The rows lie as little as %s apart, so there would be over %s such steps for each row. Sum the rows by hour or day first, and check their times."
              .formatted(Spans.spell(step), MOST_STEPS_FOR_A_ROW));
    }
  }

  HistorySpec spec() {
    Horizon horizon = horizon();
    double pace = survey.pace();
    // A window of one night would know nothing of the day's errors.
    double cycle =
        seasonality.seasons().contains(Season.DAY) ? Spans.DAY : 4.0 * seasonality.cadence();
    double rows =
        horizon == null
            ? Math.max(LEAST_WINDOW, 1.5 * cycle / pace)
            : Math.max(
                LEAST_WINDOW_FOR_A_HORIZON, 3.0 * horizon.steps() * seasonality.cadence() / pace);
    int window = (int) Math.min(LARGEST_WINDOW, rows);
    long step = Math.max(LEAST_STEP, (long) (pace * window / STEPS_PER_WINDOW));
    HistoryFeatures features = features(horizon);
    return new HistorySpec(
        features,
        new Activity(features, List.of(), Activity.Habits.UNKNOWN),
        given.extent(),
        timeline.hasDefaultLabel() ? survey.newest() : given.newest(),
        step,
        window,
        settings.coverage,
        Long.MAX_VALUE,
        horizon);
  }

  private HistoryFeatures features(@Nullable Horizon horizon) {
    if (settings.preset == TrainingSettings.Preset.PAPER && settings.time.holidays() == null) {
      return new HistoryFeatures(timeline, seasonality, survey.sample(), Dates.NONE, null);
    }
    String calendar = settings.time.holidays();
    List<Integer> holidays =
        calendar == null
            ? List.of()
            : HolidayCalendars.days(calendar, given.extent().first(), given.newest());
    int lead = horizon == null ? delaySteps() : (horizon.trainedSteps() + 1) / 2;
    return new HistoryFeatures(
        timeline,
        seasonality,
        survey.sample(),
        Dates.of(seasonality, survey, holidays),
        timeline.classes() == null
            ? survey.outlook(lead, horizon != null, settings.time.stepLabel(), columns())
            : null);
  }

  /** Returns the columns of numbers that the fit will take for features, as some rows show. */
  private List<String> columns() {
    if (!settings.hasHorizon()) {
      return List.of();
    }
    int every = (int) (1 + given.extent().labels() / ROWS_TO_FIND_COLUMNS);
    Iterator<LabelledRow> all = history.labels().rows().iterator();
    List<Row> rows = new ArrayList<>();
    for (long place = 0; all.hasNext(); place++) {
      LabelledRow row = all.next();
      if (place % every == 0) {
        rows.add(row.row().get());
      }
    }
    SchemaInference inference =
        new SchemaInference(TrainingSet.columnRules(settings, timeline, rows));
    Set<String> kept =
        new UsableRows()
            .passing(rows, inference::add).stream()
                .flatMap(row -> timeline.keptColumns(row).stream())
                .map(Names::key)
                .collect(Collectors.toSet());
    return inference.finish(List.of(), true).schema().features().stream()
        .filter(
            feature -> feature instanceof NumberFeature && kept.contains(Names.key(feature.name())))
        .map(Feature::name)
        .sorted()
        .limit(RowNumbers.LIMIT)
        .toList();
  }

  private int delaySteps() {
    return Math.max(1, seasonality.stepsIn(timeline.delay().toMillis()));
  }

  private @Nullable Horizon horizon() {
    TimeSettings.Reach reach = settings.time.horizon();
    if (reach == null) {
      return null;
    }
    int steps =
        reach.steps() > 0
            ? reach.steps()
            : Math.max(1, seasonality.stepsIn(reach.time().toMillis()));
    if (steps > Horizon.LIMIT) {
      throw new CobraException(
          "--horizon %s is %s steps of %s, and the limit is %s. Shorten it, or sum the rows into longer steps."
              .formatted(reach, steps, Spans.spell(seasonality.cadence()), Horizon.LIMIT));
    }
    return new Horizon(steps, Math.max(steps, delaySteps()));
  }
}
