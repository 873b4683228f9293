package io.cobrastreams.serving;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.Forecast;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The forecasts that a model gives from its own labels and some rows. */
public final class Forecasts {
  private final Forecaster forecaster;
  private final History history;
  private final Map<String, NavigableMap<Long, Row>> future = new HashMap<>();

  /**
   * Takes a scorer that knows the rows' labels. The others give the columns that are known ahead.
   */
  public Forecasts(Scorer scorer, Scorer.Request request, List<Row> rows) {
    forecaster = new Forecaster(scorer, request);
    history = scorer.history().orElseThrow();
    TimeSpec timeline = history.timeline();
    for (Row row : rows) {
      if (!timeline.reading().isIn(row) && timeline.hasTime(row)) {
        future
            .computeIfAbsent(timeline.entityOf(row), unused -> new TreeMap<>())
            .put(timeline.timeOf(row), row);
      }
    }
  }

  /** Throws {@link BadRecordException} for a row that a forecast would have to pass over. */
  public static void requireUsable(TimeSpec timeline, Row row) {
    timeline.timeOf(row);
    if (timeline.entity() != null && timeline.entityOf(row).isEmpty()) {
      throw new BadRecordException(
          BadRecordException.Reason.BAD_VALUE,
          "The row has no " + Cells.quote(timeline.entity()) + ", so it belongs to no entity.");
    }
    int label = row.indexOf(timeline.reading().name());
    if (label >= 0 && !timeline.reading().missing().read(row).isMissing(label)) {
      timeline.reading().of(row);
    }
  }

  /** Returns them in the order of the entities' names. Each is made when it is read. */
  public Stream<Forecast> all() {
    return entities().stream().flatMap(entity -> of(entity).stream());
  }

  /** Returns the entities that have labels. Rows that name none have nothing in common. */
  public List<String> entities() {
    return history.entityNames().stream()
        .filter(entity -> history.timeline().entity() == null || !entity.isEmpty())
        .toList();
  }

  /** Returns one entity's forecast. Any thread may ask. */
  public Optional<Forecast> of(String entity) {
    return Optional.ofNullable(history.series(entity))
        .flatMap(
            labels ->
                forecaster.forecast(
                    entity, labels, future.getOrDefault(entity, Collections.emptyNavigableMap())));
  }

  /** Returns the entities that have future columns but no label, and so no origin to start from. */
  public List<String> withoutLabels() {
    return future.keySet().stream()
        .filter(entity -> history.series(entity) == null)
        .sorted()
        .toList();
  }
}
