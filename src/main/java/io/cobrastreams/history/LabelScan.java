package io.cobrastreams.history;

import io.cobrastreams.feature.Row;
import io.cobrastreams.history.FeatureSource.EntityTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A history of any size, as labelled rows that can be gone through again and again, by entity and
 * then by time. In that order a record's labels pass just before it, so nothing here needs memory
 * that grows with the history.
 *
 * @param rows a file's copies of one row all stand here, and count as one label
 * @param beside the {@linkplain SeriesNames other series}, in the same order
 */
public record LabelScan(
    TimeSpec timeline, Iterable<LabelledRow> rows, Iterable<LabelledRow> beside) {
  /** Enough for a record, and for one that is as many labels behind the newest. */
  public static final int AMPLE_LABELS = 2 * History.LABELS_READ;

  /** Sorts rows in the heap, which all have a label and a time. */
  public static LabelScan of(TimeSpec timeline, List<Row> rows) {
    return of(timeline, rows, List.of());
  }

  /** Does the same with further rows, which have a time and no label. */
  public static LabelScan of(TimeSpec timeline, List<Row> rows, List<Row> unlabelled) {
    List<LabelledRow> all = new ArrayList<>();
    BiConsumer<Observation, Row> file =
        (own, row) -> {
          all.add(new LabelledRow(own, () -> row));
          own.echoes().forEach(echo -> all.add(new LabelledRow(echo, () -> row)));
        };
    rows.forEach(row -> file.accept(timeline.observe(row), row));
    unlabelled.forEach(row -> file.accept(timeline.unlabelled(row), row));
    all.sort(Comparator.comparing(LabelledRow::observation, Observation.BY_ENTITY));
    Predicate<LabelledRow> isOwn = row -> SeriesNames.isEntity(row.observation().entity());
    return new LabelScan(
        timeline,
        all.stream().filter(isOwn).toList(),
        all.stream().filter(isOwn.negate()).toList());
  }

  /** Returns the other series, in the place of the entities' labels. */
  public LabelScan others() {
    return new LabelScan(timeline, beside, List.of());
  }

  /** Returns the rows of all series up to a time. */
  public LabelScan upTo(long time) {
    UnaryOperator<Iterable<LabelledRow>> early =
        all ->
            () ->
                StreamSupport.stream(all.spliterator(), false)
                    .filter(row -> row.observation().time() <= time)
                    .iterator();
    return new LabelScan(timeline, early.apply(rows), early.apply(beside));
  }

  public SeriesCursor cursor() {
    return new SeriesCursor(labels().iterator());
  }

  /** Surveys the labels, and samples entities that have about so many of them. */
  public HistorySurvey survey(long labelsWanted) {
    return HistorySurvey.of(
        timeline, () -> labels().map(LabelledRow::observation).iterator(), labelsWanted);
  }

  /** Gives some records the features that they get when they are scored. */
  public FeatureSource features(HistoryFeatures features, Collection<EntityTime> records) {
    GlobalMeans means =
        means(features, records.stream().mapToLong(EntityTime::upTo).min().orElse(0));
    FeatureTable table = new FeatureTable(features.names().size());
    SeriesCursor labels = cursor();
    records.stream()
        .sorted(Comparator.comparing(EntityTime::entity).thenComparingLong(EntityTime::upTo))
        .forEach(
            record ->
                table.add(
                    record, features.from(means, labels.upTo(record.entity(), record.upTo()))));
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
}
