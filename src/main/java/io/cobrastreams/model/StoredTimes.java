package io.cobrastreams.model;

import io.cobrastreams.avro.StoredTime;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.LabelRange;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Season;
import io.cobrastreams.history.Seasonality;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.stored.Packed;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Maps a model's timeline and history to their Avro record and back. */
final class StoredTimes {
  private StoredTimes() {}

  static StoredTime store(HistorySpec temporal) {
    TimeSpec timeline = temporal.features().timeline();
    Seasonality rhythm = temporal.features().rhythm();
    List<Observation> all = temporal.history().observations();
    Map<String, Integer> counts = new LinkedHashMap<>();
    all.forEach(each -> counts.merge(each.entity(), 1, Integer::sum));
    return new StoredTime(
        timeline.time(),
        timeline.entity(),
        timeline.delay().toMillis(),
        timeline.zone().getId(),
        timeline.format().name(),
        rhythm.cadence(),
        rhythm.round(),
        rhythm.seasons().stream().map(Season::name).toList(),
        rhythm.labels().low(),
        rhythm.labels().typical(),
        rhythm.labels().high(),
        rhythm.spansAYear(),
        temporal.newest(),
        temporal.step(),
        temporal.window(),
        temporal.coverage(),
        List.copyOf(counts.keySet()),
        List.copyOf(counts.values()),
        Packed.of(all.stream().mapToLong(Observation::time).toArray()),
        Packed.of(all.stream().mapToInt(Observation::content).toArray()),
        Packed.of(all.stream().mapToDouble(Observation::label).toArray()));
  }

  static HistorySpec restore(StoredTime stored, Label label) {
    TimeSpec timeline =
        new TimeSpec(
            label.name(),
            stored.getColumn(),
            stored.getEntity(),
            Duration.ofMillis(stored.getDelay()),
            ZoneId.of(stored.getZone()),
            TimeFormat.valueOf(stored.getFormat()),
            label.classes());
    Seasonality rhythm =
        new Seasonality(
            stored.getCadence(),
            stored.getRound(),
            stored.getSeasons().stream().map(Season::valueOf).toList(),
            new LabelRange(stored.getLow(), stored.getTypical(), stored.getHigh()),
            stored.getSpansAYear());
    History history = new History(timeline, 0);
    history.hold(observations(stored).stream());
    return new HistorySpec(
        new HistoryFeatures(timeline, rhythm),
        history,
        stored.getNewest(),
        stored.getStep(),
        stored.getWindow(),
        stored.getCoverage());
  }

  private static List<Observation> observations(StoredTime stored) {
    long[] times = Packed.longs(stored.getTimes());
    int[] contents = Packed.ints(stored.getContents());
    double[] labels = Packed.doubles(stored.getLabels());
    List<Observation> all = new ArrayList<>(times.length);
    for (int entity = 0; entity < stored.getEntities().size(); entity++) {
      for (int left = stored.getCounts().get(entity); left > 0; left--) {
        int at = all.size();
        all.add(
            new Observation(
                stored.getEntities().get(entity),
                times[at],
                contents[at],
                Observation.HELD,
                labels[at]));
      }
    }
    return all;
  }
}
