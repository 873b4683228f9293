package io.cobrastreams.history;

import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The labels that are known, by entity and time. What it tells depends on which labels it has, and
 * not on the order in which they came. Any number of threads may read it while others write.
 */
public final class History {
  /** A record reads at most this many of its entity's labels: the newest that it may use. */
  public static final int LABELS_READ = 4096;

  /** How many of the newest rows a topic's history keeps whole, for the live matrix. */
  public static final int ROWS_KEPT = 20_000;

  private static final int CHANGES_REMEMBERED = 4096;

  private final TimeSpec timeline;
  private final int rowsKept;
  private final Map<String, Series> entities = new ConcurrentHashMap<>();
  private final GlobalMeans pool;
  private final NavigableMap<Observation, LabelledRow> rows = new TreeMap<>(LabelledRow.ORDER);
  private final long[] changedTimes = new long[CHANGES_REMEMBERED];
  private volatile long revision;
  private long labels;

  /** Starts with no labels, and keeps this many of the newest rows whole. */
  public History(TimeSpec timeline, int rowsKept) {
    this.timeline = timeline;
    this.rowsKept = rowsKept;
    pool = new GlobalMeans(timeline.gap());
  }

  /** Returns how rows are placed here. Models with equal timelines can share one history. */
  public TimeSpec timeline() {
    return timeline;
  }

  /** Adds a label with its row, in place of any with the same entity, time, content and source. */
  public synchronized void put(Observation observation, Supplier<Row> row) {
    put(observation);
    rows.put(observation, new LabelledRow(observation, row));
    if (rows.size() > rowsKept) {
      rows.pollFirstEntry();
    }
  }

  /** Adds the labels of a file's rows. Rows with no label or no time are passed over. */
  public void learn(List<Row> file) {
    Label label = timeline.reading();
    List<LabelledRow> labelled = new ArrayList<>();
    for (Row row : file) {
      if (label.isIn(row) && timeline.hasTime(row)) {
        labelled.add(new LabelledRow(timeline.observe(row), () -> row));
      }
    }
    // In order of time, each label goes at the end of its series.
    labelled.sort(Comparator.comparingLong(row -> row.observation().time()));
    labelled.forEach(row -> put(row.observation(), row.row()));
  }

  /** Adds a label whose row is not at hand. */
  public synchronized void put(Observation observation) {
    remove(observation);
    add(observation);
  }

  /** Adds the labels of a stored model, but for those whose rows are already here. */
  public synchronized void hold(Stream<Observation> held) {
    // Chosen first, since a model may hold several labels of one content.
    held.filter(each -> twins(each).isEmpty()).toList().forEach(each -> add(each.held()));
  }

  /** Takes back the label with this one's entity, time, content and source, if there is one. */
  public synchronized void remove(Observation observation) {
    for (int place : twins(observation)) {
      Series series = Objects.requireNonNull(entities.get(observation.entity()));
      if (series.source(place) == observation.source()
          || series.source(place) == Observation.HELD) {
        Observation old = at(observation.entity(), series, place);
        synchronized (series) {
          series.remove(place);
        }
        if (series.size() == 0) {
          entities.remove(observation.entity());
        }
        rows.remove(old);
        changed(old, -1);
      }
    }
  }

  /** Returns the number of entities that have labels. */
  public int entities() {
    return entities.size();
  }

  /** Returns the number of labels. */
  public synchronized long labels() {
    return labels;
  }

  /** Returns every label, by entity and then by time. */
  public synchronized List<Observation> observations() {
    List<Observation> all = new ArrayList<>();
    new TreeMap<>(entities)
        .forEach(
            (entity, series) ->
                IntStream.range(0, series.size())
                    .forEach(place -> all.add(at(entity, series, place))));
    return all;
  }

  /** Returns, oldest first, the newest whole rows with a time after one and up to another. */
  public synchronized List<LabelledRow> rowsBetween(long after, long upTo, int limit) {
    Deque<LabelledRow> found = new ArrayDeque<>();
    for (LabelledRow row :
        rows.headMap(LabelledRow.firstAt(upTo + 1), false).descendingMap().values()) {
      if (found.size() == limit || row.observation().time() <= after) {
        break;
      }
      found.addFirst(row);
    }
    return List.copyOf(found);
  }

  /** Returns a number that rises with every change. */
  public long revision() {
    return revision;
  }

  /** Returns a time before which no label has changed since a revision. */
  public synchronized long unchangedBefore(long since) {
    if (revision - since > CHANGES_REMEMBERED) {
      return Long.MIN_VALUE;
    }
    return LongStream.range(since, revision)
        .map(change -> changedTimes[(int) (change % CHANGES_REMEMBERED)])
        .min()
        .orElse(Long.MAX_VALUE);
  }

  @Nullable Series series(String entity) {
    return entities.get(entity);
  }

  GlobalMeans pool() {
    return pool;
  }

  private void add(Observation observation) {
    Series series = entities.computeIfAbsent(observation.entity(), unused -> new Series());
    synchronized (series) {
      series.add(observation);
    }
    changed(observation, 1);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private void changed(Observation observation, int sign) {
    if (timeline.entity() != null) {
      pool.count(observation, sign);
    }
    labels += sign;
    changedTimes[(int) (revision % CHANGES_REMEMBERED)] = observation.time();
    revision++;
  }

  /** Returns, last first, the places of the labels with this one's entity, time and content. */
  private List<Integer> twins(Observation observation) {
    List<Integer> places = new ArrayList<>(0);
    Series series = entities.get(observation.entity());
    if (series != null) {
      int place = series.countUpTo(observation.time(), series.size()) - 1;
      for (; place >= 0 && series.time(place) == observation.time(); place--) {
        if (series.content(place) == observation.content()) {
          places.add(place);
        }
      }
    }
    return places;
  }

  private static Observation at(String entity, Series series, int place) {
    return new Observation(
        entity,
        series.time(place),
        series.content(place),
        series.source(place),
        series.label(place));
  }
}
