package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredTime;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.EntitySample;
import io.cobrastreams.history.Extent;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.LabelRange;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.HistorySpec;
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
        labels.offsets());
  }

  static HistorySpec restore(StoredTime stored, Label label, HistorySnapshot labels) {
    TimeSpec timeline =
        new TimeSpec(
            label.name(),
            stored.getColumn(),
            stored.getEntity(),
            Duration.ofMillis(stored.getDelay()),
            ZoneId.of(stored.getZone()),
            TimeFormat.valueOf(stored.getFormat()),
            label.classes());
    Seasonality seasonality =
        new Seasonality(
            stored.getCadence(),
            stored.getRound(),
            stored.getSeasons().stream().map(Season::valueOf).toList(),
            new LabelRange(stored.getLow(), stored.getTypical(), stored.getHigh()),
            stored.getSpansAYear());
    EntitySample sample =
        stored.getGrain() == 0
            ? EntitySample.whole(timeline)
            : new EntitySample(stored.getEntityShare(), stored.getGrain());
    List<Long> extent = stored.getExtent();
    return new HistorySpec(
        new HistoryFeatures(timeline, seasonality, sample),
        extent.isEmpty()
            ? labels.extent()
            : new Extent(extent.get(0), extent.get(1), extent.get(2), extent.get(3)),
        stored.getNewest(),
        stored.getStep(),
        stored.getWindow(),
        stored.getCoverage());
  }

  static HistorySnapshot labels(StoredTime stored) {
    return new HistorySnapshot(
        List.copyOf(stored.getEntities()),
        List.copyOf(stored.getCounts()),
        Packed.longs(stored.getTimes()),
        Packed.ints(stored.getContents()),
        Packed.doubles(stored.getLabels()),
        Packed.ints(stored.getSources()),
        List.copyOf(stored.getOffsets()));
  }
}
