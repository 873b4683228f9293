package io.cobrastreams.model.stored;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Measure;
import io.cobrastreams.activity.Signal;
import io.cobrastreams.avro.StoredPlan;
import io.cobrastreams.avro.StoredSignal;
import io.cobrastreams.avro.StoredTime;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.Dates;
import io.cobrastreams.history.EntitySample;
import io.cobrastreams.history.Extent;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.LabelRange;
import io.cobrastreams.history.Outlook;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Horizon;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;

/** Maps a model's timeline and history to their Avro record and back. */
final class StoredHistories {
  private StoredHistories() {}

  static StoredTime store(HistorySpec historySpec, HistorySnapshot labels) {
    TimeSpec timeline = historySpec.features().timeline();
    Seasonality seasonality = historySpec.features().seasonality();
    Extent extent = historySpec.extent();
    return new StoredTime(
        timeline.time(),
        timeline.entity(),
        timeline.delay().toMillis(),
        timeline.zone().getId(),
        timeline.format().name(),
        seasonality.cadence(),
        seasonality.round(),
        seasonality.seasons().stream().map(Season::name).toList(),
        seasonality.labels().low(),
        seasonality.labels().typical(),
        seasonality.labels().high(),
        seasonality.spansAYear(),
        historySpec.newest(),
        historySpec.step(),
        historySpec.window(),
        historySpec.coverage(),
        labels.entities(),
        labels.counts(),
        Packed.of(labels.times()),
        Packed.of(labels.contents()),
        Packed.of(labels.labels()),
        historySpec.features().sample().share(),
        historySpec.features().sample().grain(),
        List.of(extent.labels(), extent.entities(), extent.first(), extent.last()),
        Packed.of(labels.sources()),
        labels.offsets(),
        labels.written(),
        Packed.of(labels.clocks()),
        Packed.of(labels.numbers()),
        historySpec.isReleased() ? null : plan(historySpec));
  }

  private static StoredPlan plan(HistorySpec spec) {
    HistoryFeatures features = spec.features();
    Outlook outlook = features.outlook();
    Horizon horizon = spec.horizon();
    return new StoredPlan(
        spec.timeline().conventions().ownOffsets(),
        features.sample().largest(),
        features.dates().daysOfTheMonth(),
        features.dates().holidays(),
        features.dates().daysInAStep(),
        outlook == null ? 0 : outlook.lead(),
        outlook == null ? 0 : outlook.typicalChange(),
        outlook == null ? 0 : outlook.relativeChange(),
        outlook == null ? null : outlook.defaultLabel(),
        outlook == null ? List.of() : outlook.columns(),
        spec.validatedLead(),
        horizon == null ? 0 : horizon.steps(),
        horizon == null ? 0 : horizon.trainedSteps(),
        spec.timeline().conventions().defaultLabel(),
        features.dates().cycles().stream().map(Season::name).toList(),
        features.muted(),
        spec.timeline().keeping().by(),
        spec.activity().habits().longestGap(),
        spec.activity().habits().allLabelled(),
        spec.activity().signals().stream().map(StoredHistories::store).toList());
  }

  private static StoredSignal store(Signal signal) {
    return new StoredSignal(
        signal.measure().name(),
        signal.key(),
        signal.about(),
        signal.span(),
        signal.target().place(),
        signal.target().overall());
  }

  private static Signal restore(StoredSignal stored) {
    return new Signal(
        Measure.valueOf(stored.getMeasure()),
        stored.getKey(),
        stored.getAbout(),
        stored.getSpan(),
        new Signal.Target(stored.getTarget(), stored.getOverall()));
  }

  static HistorySpec restore(StoredTime stored, Label label, HistorySnapshot labels) {
    StoredPlan plan = stored.getPlan();
    List<Signal> signals =
        plan == null
            ? List.of()
            : plan.getSignals().stream().map(StoredHistories::restore).toList();
    HistoryFeatures features =
        features(
                stored,
                label,
                plan == null || signals.isEmpty()
                    ? Keeping.NOTHING
                    : Keeping.activity(plan.getBy()))
            .muting(plan == null ? List.of() : plan.getMuted());
    List<Long> extent = stored.getExtent();
    return new HistorySpec(
        features,
        new Activity(
            features,
            signals,
            plan == null
                ? Activity.Habits.UNKNOWN
                : new Activity.Habits(plan.getAllLabelled(), plan.getLongestGap())),
        extent.isEmpty()
            ? labels.extent()
            : new Extent(extent.get(0), extent.get(1), extent.get(2), extent.get(3)),
        stored.getNewest(),
        stored.getStep(),
        stored.getWindow(),
        stored.getCoverage(),
        plan == null ? Long.MAX_VALUE : plan.getValidatedLead(),
        plan == null || plan.getHorizon() == 0
            ? null
            : new Horizon(plan.getHorizon(), plan.getTrainedSteps()));
  }

  private static HistoryFeatures features(StoredTime stored, Label label, Keeping keeping) {
    StoredPlan plan = stored.getPlan();
    TimeSpec timeline =
        new TimeSpec(
            label.name(),
            stored.getColumn(),
            stored.getEntity(),
            Duration.ofMillis(stored.getDelay()),
            ZoneId.of(stored.getZone()),
            TimeFormat.valueOf(stored.getFormat()),
            label.classes(),
            plan == null
                ? TimeSpec.Conventions.RELEASED
                : new TimeSpec.Conventions(
                    false,
                    plan.getOwnOffsets(),
                    plan.getHorizon() > 0 ? Keeping.NUMBERS : keeping,
                    label.missing(),
                    plan.getRowLabel()));
    Seasonality seasonality =
        new Seasonality(
            stored.getCadence(),
            stored.getRound(),
            stored.getSeasons().stream().map(Season::valueOf).toList(),
            new LabelRange(stored.getLow(), stored.getTypical(), stored.getHigh()),
            stored.getSpansAYear());

    return plan == null
        ? new HistoryFeatures(timeline, seasonality)
        : new HistoryFeatures(
            timeline,
            seasonality,
            new EntitySample(stored.getEntityShare(), stored.getGrain(), plan.getLargestAlike()),
            new Dates(
                plan.getDaysOfTheMonth(),
                List.copyOf(plan.getHolidays()),
                plan.getDaysInAStep(),
                plan.getCycles().stream().map(Season::valueOf).toList()),
            plan.getLead() == 0
                ? null
                : new Outlook(
                    plan.getLead(),
                    plan.getHorizon() > 0,
                    plan.getTypicalChange(),
                    plan.getRelativeChange(),
                    plan.getDefaultLabel(),
                    List.copyOf(plan.getColumns())));
  }

  static HistorySnapshot labels(StoredTime stored) {
    return new HistorySnapshot(
        List.copyOf(stored.getEntities()),
        List.copyOf(stored.getCounts()),
        Packed.longs(stored.getTimes()),
        Packed.ints(stored.getContents()),
        Packed.doubles(stored.getLabels()),
        List.copyOf(stored.getWritten()),
        Packed.ints(stored.getClocks()),
        Packed.longs(stored.getNumbers()),
        Packed.ints(stored.getSources()),
        List.copyOf(stored.getOffsets()));
  }
}
