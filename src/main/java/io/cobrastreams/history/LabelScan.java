package io.cobrastreams.history;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.FeatureSource.EntityTime;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A history of any size, as labelled rows that can be gone through again and again, by entity and
 * then by time. In that order a record's labels pass just before it, so nothing here needs memory
 * that grows with the history.
 *
 * @param rows a file's copies of one row all stand here, and count as one label
 */
public record LabelScan(TimeSpec timeline, Iterable<LabelledRow> rows) {
  /** Enough for a record, and for one that is as many labels behind the newest. */
  public static final int AMPLE_LABELS = 2 * History.LABELS_READ;

  /** Sorts rows in the heap, which all have a label and a time. */
  public static LabelScan of(TimeSpec timeline, List<Row> rows) {
    return new LabelScan(
        timeline,
        rows.stream()
            .map(row -> new LabelledRow(timeline.observe(row), () -> row))
            .sorted(Comparator.comparing(LabelledRow::observation, Observation.BY_ENTITY))
            .toList());
  }

  /** Returns the rows of this time and before. */
  public LabelScan upTo(long time) {
    return new LabelScan(
        timeline,
        () ->
            StreamSupport.stream(rows.spliterator(), false)
                .filter(row -> row.observation().time() <= time)
                .iterator());
  }

  /** Surveys the labels, and samples entities that have about so many of them. */
  public HistorySurvey survey(long labelsWanted) {
    return HistorySurvey.of(
        timeline, () -> labels().map(LabelledRow::observation).iterator(), labelsWanted);
  }

  /** Gives some records the features that they get when they are scored. */
  public FeatureSource features(HistoryFeatures features, Collection<EntityTime> records) {
    Queue<EntityTime> waiting =
        records.stream()
            .sorted(Comparator.comparing(EntityTime::entity).thenComparingLong(EntityTime::upTo))
            .collect(Collectors.toCollection(ArrayDeque::new));

    GlobalMeans means =
        means(features, records.stream().mapToLong(EntityTime::upTo).min().orElse(0));
    FeatureTable table = new FeatureTable(features);
    Iterator<LabelledRow> labels = labels().iterator();
    Observation next = next(labels);
    while (!waiting.isEmpty()) {
      String entity = waiting.element().entity();
      Series series = new Series();
      while (next != null && next.entity().compareTo(entity) < 0) {
        next = next(labels);
      }
      while (!waiting.isEmpty() && waiting.element().entity().equals(entity)) {
        EntityTime record = waiting.remove();
        while (next != null && next.entity().equals(entity) && next.time() <= record.upTo()) {
          slide(series, next);
          next = next(labels);
        }
        table.add(record, features.from(means, series));
      }
    }
    return table;
  }

  /**
   * Hands over each entity's newest labels up to a time, and all of its later ones.
   *
   * @param counts how many up to that time, by entity. Below 0, the entity is passed over.
   */
  public void forEachNewest(long time, ToIntFunction<String> counts, Consumer<LabelledRow> action) {
    Deque<LabelledRow> newest = new ArrayDeque<>();
    Runnable flush =
        () -> {
          newest.forEach(action);
          newest.clear();
        };
    String entity = null;
    int count = 0;
    for (Iterator<LabelledRow> labels = labels().iterator(); labels.hasNext(); ) {
      LabelledRow row = labels.next();
      if (!row.observation().entity().equals(entity)) {
        flush.run();
        entity = row.observation().entity();
        count = counts.applyAsInt(entity);
      }
      if (count >= 0 && row.observation().time() > time) {
        flush.run();
        action.accept(row);
      } else if (count >= 0 && newest.add(row) && newest.size() > count) {
        newest.remove();
      }
    }
    flush.run();
  }

  private GlobalMeans means(HistoryFeatures features, long readFrom) {
    EntitySample sample = features.sample();
    GlobalMeans means = new GlobalMeans(sample, readFrom);
    if (timeline.entity() != null) {
      labels()
          .map(LabelledRow::observation)
          .filter(label -> sample.contains(label.entity()))
          .forEach(label -> means.count(label, 1));
    }
    return means;
  }

  /** Labels of one time are ordered among themselves, so the oldest go only at a new time. */
  private static void slide(Series series, Observation label) {
    if (series.size() >= AMPLE_LABELS && series.time(series.size() - 1) < label.time()) {
      series.remove(0, series.size() - History.LABELS_READ);
    }
    series.add(label);
  }

  private Stream<LabelledRow> labels() {
    Observation[] before = new Observation[1];
    return StreamSupport.stream(rows.spliterator(), false)
        .filter(
            row -> {
              boolean copy = row.observation().equals(before[0]);
              before[0] = row.observation();
              return !copy;
            });
  }

  private static @Nullable Observation next(Iterator<LabelledRow> labels) {
    return labels.hasNext() ? labels.next().observation() : null;
  }
}
