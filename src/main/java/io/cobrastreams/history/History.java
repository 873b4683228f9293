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
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Labels in the heap, by entity and time. What it tells depends on which labels it has, and not on
 * the order in which they came. Any number of threads may read it while others write.
 */
public final class History {
  /** A record reads at most this many of its entity's labels: the newest that it may use. */
  public static final int LABELS_READ = 4096;

  /** How many of the newest rows a topic's history keeps whole, for the live matrix. */
  public static final int ROWS_KEPT = 20_000;

  private static final int CHANGES_REMEMBERED = 4096;

  private final TimeSpec timeline;
  private final EntitySample sample;
  private final int rowsKept;
  private final Map<String, Series> entities = new ConcurrentHashMap<>();
  private final Map<String, Series> beside = new ConcurrentHashMap<>();
  private final GlobalMeans means;
  private final NavigableMap<Observation, LabelledRow> rows = new TreeMap<>(LabelledRow.ORDER);
  private final long[] changedTimes = new long[CHANGES_REMEMBERED];
  private volatile long revision;
  private long labels;

  /** Starts with no labels, and keeps this many of the newest rows whole. */
  public History(TimeSpec timeline, int rowsKept) {
    this(timeline, EntitySample.whole(timeline), rowsKept);
  }

  /** Takes rows and means from a sample of the entities only. The others have just their labels. */
  public History(TimeSpec timeline, EntitySample sample, int rowsKept) {
    this.timeline = timeline;
    this.sample = sample;
    this.rowsKept = rowsKept;
    means = new GlobalMeans(sample, Long.MIN_VALUE);
  }

  /** Returns how rows are placed here. */
  public TimeSpec timeline() {
    return timeline;
  }

  /** Adds a label with its row, in place of any with the same entity, time, content and source. */
  public synchronized void put(Observation observation, Supplier<Row> row) {
    put(observation);
    if (SeriesNames.isEntity(observation.entity()) && sample.contains(observation.entity())) {
      rows.put(observation, new LabelledRow(observation, row));
      if (rows.size() > rowsKept) {
        rows.pollFirstEntry();
      }
    }
  }

  /** Adds a label whose row is not at hand. A reader sees it or the one that it corrects. */
  public synchronized void put(Observation observation) {
    Series series =
        shelf(observation.entity()).computeIfAbsent(observation.entity(), unused -> new Series());
    List<Observation> replaced;
    synchronized (series) {
      replaced = series.remove(observation);
      series.add(observation);
    }
    synchronized (means) {
      replaced.forEach(this::uncount);
      count(observation, 1);
    }
  }

  /**
   * Adds a file's rows. Those with no time are passed over; with no label, they may be activity.
   */
  public void learn(List<Row> file) {
    Label label = timeline.reading();
    List<LabelledRow> timed = new ArrayList<>();
    for (Row row : file) {
      if (label.isIn(row) && timeline.hasTime(row)) {
        timed.add(new LabelledRow(timeline.observe(row), () -> row));
      } else if (timeline.keeping().activity() && timeline.hasTime(row)) {
        timed.add(new LabelledRow(timeline.unlabelled(row), () -> row));
      }
    }
    // In order of time, each label goes at the end of its series.
    timed.sort(Comparator.comparingLong(row -> row.observation().time()));
    for (LabelledRow row : timed) {
      put(row.observation(), row.row());
      row.observation().echoes().forEach(this::put);
    }
  }

  /** Adds a row that has a time as activity, whatever its label, if that is kept. */
  public void note(Row row) {
    if (timeline.keeping().activity()) {
      Observation seen = timeline.unlabelled(row);
      put(seen);
      seen.echoes().forEach(this::put);
    }
  }

  /** Keeps only so many of the rows with no label that lie before a row, under each of its keys. */
  public void trimBefore(Row row, int kept) {
    if (timeline.keeping().activity()) {
      Observation seen = timeline.unlabelled(row);
      for (Observation each : Stream.concat(Stream.of(seen), seen.echoes().stream()).toList()) {
        Series series = source().upTo(each.entity(), each.time());
        synchronized (series) {
          series.keepNewest(kept, each.time());
        }
      }
    }
  }

  /** Adds a label beside those that are here: a stored model may hold several of one content. */
  public synchronized void add(Observation observation) {
    Series series =
        shelf(observation.entity()).computeIfAbsent(observation.entity(), unused -> new Series());
    synchronized (series) {
      series.add(observation);
    }
    count(observation, 1);
  }

  /** Takes back the label with this one's entity, time, content and source, if there is one. */
  public synchronized void remove(Observation observation) {
    Series series = series(observation.entity());
    if (series != null) {
      List<Observation> removed;
      synchronized (series) {
        removed = series.remove(observation);
      }
      if (series.size() == 0) {
        shelf(observation.entity()).remove(observation.entity());
      }
      removed.forEach(this::uncount);
    }
  }

  /** Takes back the labels of all entities but some. */
  public synchronized void retain(Predicate<String> wanted) {
    for (String entity : List.copyOf(entities.keySet())) {
      if (!wanted.test(entity)) {
        labelsOf(entity).forEach(this::uncount);
        entities.remove(entity);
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

  public HistorySize size() {
    return new HistorySize(labels(), entities());
  }

  /** Returns every label, by entity and then by time. It must not change while they are read. */
  public Iterable<Observation> observations() {
    List<String> names = entityNames();
    return () -> names.stream().flatMap(entity -> labelsOf(entity).stream()).iterator();
  }

  /** Hands over those labels, and then the other series. */
  public void forEachOfAllSeries(Consumer<Observation> action) {
    observations().forEach(action);
    beside.keySet().stream().sorted().forEach(name -> labelsOf(name).forEach(action));
  }

  /** Returns an entity's labels, oldest first. */
  public synchronized List<Observation> labelsOf(String entity) {
    Series series = shelf(entity).getOrDefault(entity, new Series());
    return IntStream.range(0, series.size()).mapToObj(place -> series.at(entity, place)).toList();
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

  /** Returns a number that rises with every change to a sampled entity. */
  public long revision() {
    return revision;
  }

  /** Returns a time before which no label of a sampled entity has changed since a revision. */
  public synchronized long unchangedBefore(long since) {
    if (revision - since > CHANGES_REMEMBERED) {
      return Long.MIN_VALUE;
    }
    return LongStream.range(since, revision)
        .map(change -> changedTimes[(int) (change % CHANGES_REMEMBERED)])
        .min()
        .orElse(Long.MAX_VALUE);
  }

  /** Returns the names of the entities that have labels, in order. */
  public List<String> entityNames() {
    return entities.keySet().stream().sorted().toList();
  }

  /** Returns an entity's labels, which go on changing. Whoever reads them locks them. */
  public @Nullable Series series(String entity) {
    return shelf(entity).get(entity);
  }

  /** Returns all series, as {@link #series} does. */
  public SeriesSource source() {
    return (name, time) -> Objects.requireNonNullElseGet(series(name), Series::new);
  }

  private Map<String, Series> shelf(String name) {
    return SeriesNames.isEntity(name) ? entities : beside;
  }

  GlobalMeans means() {
    return means;
  }

  private void uncount(Observation observation) {
    rows.remove(observation);
    count(observation, -1);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Writers hold the lock.
  private void count(Observation observation, int sign) {
    if (!SeriesNames.isEntity(observation.entity())) {
      return;
    }
    labels += sign;
    if (sample.contains(observation.entity())) {
      if (timeline.entity() != null) {
        means.count(observation, sign);
      }
      changedTimes[(int) (revision % CHANGES_REMEMBERED)] = observation.time();
      revision++;
    }
  }
}
