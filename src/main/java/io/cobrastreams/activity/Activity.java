package io.cobrastreams.activity;

import io.cobrastreams.history.FeatureSource;
import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.LabelRange;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.SeriesSource;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model's features of activity. They are a pure function of the earlier records of a record's
 * keys, and of those labels whose delay is over. Each key writes its own, so a record can gather
 * them from several partitions.
 */
public final class Activity {
  /** A record reads at most so many records of a key, and none that is older than the next. */
  public static final int RECORDS_READ = RecentRecords.READ;

  public static final Duration REACH = RecentRecords.REACH;
  public static final int LABELS_READ = KeyLabels.READ;

  /** The time since the entity's last record. */
  public static final Signal LAST_RECORD =
      new Signal(Measure.SINCE, Keeping.ENTITY, "", 1, Signal.Target.NONE);

  private final HistoryFeatures history;
  private final List<Signal> signals;
  private final Habits habits;
  private final int gapPlace;
  private final List<Key> keys;
  private final int[] abouts;
  private final int[] columnsRead;
  private final int[] keysRead;

  /** A key with signals, and their places. */
  public final class Key {
    private final boolean isEntity;
    private final int hash;
    private final int[] places;

    private Key(String name) {
      isEntity = name.equals(Keeping.ENTITY);
      hash = RowNumbers.hashOfKey(name);
      places =
          IntStream.range(0, signals.size())
              .filter(place -> signals.get(place).key().equals(name))
              .toArray();
    }

    /** Returns the name of a record's labels under this key, unless it has no value for it. */
    public Optional<String> seriesOf(EntityTime record) {
      if (isEntity) {
        return Optional.of(record.entity())
            .filter(entity -> !entity.isEmpty() || history.timeline().entity() == null);
      }
      long value = record.numbers().key(hash);
      return value == RowNumbers.NO_KEY ? Optional.empty() : Optional.of(SeriesNames.ofKey(value));
    }

    /** Writes this key's features, given where all features of activity start. */
    public void write(EntityTime record, Sources from, double[] vector, int offset) {
      Optional<String> series = seriesOf(record);
      long before = record.time() - 1;
      KeyPast past =
          new KeyPast(
              record,
              () ->
                  new RecentRecords(
                      read(from.labelled, series, before),
                      read(from.unlabelled, series.map(SeriesNames::unlabelled), before),
                      record.time(),
                      Activity.this::identity),
              wanted ->
                  new KeyLabels(
                      read(from.known, series, record.upTo()),
                      record.upTo(),
                      wanted,
                      Activity.this::isUsable));
      for (int place : places) {
        vector[offset + place] = past.measure(signals.get(place), abouts[place]);
      }
    }
  }

  /** Where a key's labels whose delay is over, its labelled rows and its other rows are read. */
  public record Sources(SeriesSource known, SeriesSource labelled, SeriesSource unlabelled) {
    public static Sources of(SeriesSource all) {
      return new Sources(all, all, all);
    }
  }

  /**
   * How records came in the fit.
   *
   * @param allLabelled whether nearly every one got a label in the end
   * @param longestGap the value of {@link #LAST_RECORD} past which some must be missing
   */
  public record Habits(boolean allLabelled, double longestGap) {
    public static final Habits UNKNOWN = new Habits(false, Double.MAX_VALUE);

    /** Takes the gaps that the rows of a fit had. A record is missed only inside the delay. */
    public static Habits of(boolean allLabelled, DoubleStream gaps, long delay) {
      double[] seen = gaps.filter(gap -> gap < KeyPast.NEVER).sorted().toArray();
      return new Habits(
          allLabelled,
          seen.length == 0
              ? Double.MAX_VALUE
              : Math.max(
                  seen[seen.length * 99 / 100] + StrictMath.log(2), KeyPast.logSeconds(delay - 1)));
    }
  }

  public Activity(HistoryFeatures history, List<Signal> signals, Habits habits) {
    this.history = history;
    this.signals = List.copyOf(signals);
    this.habits = habits;
    gapPlace = signals.indexOf(LAST_RECORD);
    keys = signals.stream().map(Signal::key).distinct().sorted().map(Key::new).toList();
    abouts =
        signals.stream()
            .mapToInt(
                each ->
                    each.measure().isOfPartner()
                        ? RowNumbers.hashOfKey(each.about())
                        : RowNumbers.hash(each.about()))
            .toArray();
    columnsRead =
        IntStream.range(0, abouts.length)
            .filter(place -> signals.get(place).measure().isOfColumn())
            .map(place -> abouts[place])
            .distinct()
            .toArray();
    List<String> named = keysIn(signals);
    keysRead =
        (named.stream().allMatch(Keeping.ENTITY::equals) ? Stream.<String>empty() : named.stream())
            .mapToInt(RowNumbers::hashOfKey)
            .toArray();
  }

  public List<Signal> signals() {
    return signals;
  }

  public Habits habits() {
    return habits;
  }

  /** Tells whether a record's features show that its entity's latest records were never seen. */
  public boolean lacksRecords(double[] vector, int derivedOffset) {
    return gapPlace >= 0
        && vector[derivedOffset + history.names().size() + gapPlace] > habits.longestGap
        && vector[derivedOffset + history.names().size() + gapPlace] < KeyPast.NEVER;
  }

  /** Returns the keys that have signals, the entity first. */
  public List<Key> keys() {
    return keys;
  }

  public List<String> names() {
    return signals.stream().map(signal -> signal.name(history.timeline())).toList();
  }

  /** Tells whether an entity's labelled rows give all of it, as the live matrix needs. */
  public boolean followsFromLabels() {
    return signals.isEmpty() || (habits.allLabelled && keys.stream().allMatch(key -> key.isEntity));
  }

  /** Returns a source that writes these features after those of history. */
  public FeatureSource after(FeatureSource labels, Sources from) {
    int start = history.names().size();
    return signals.isEmpty()
        ? labels
        : (record, vector, offset) -> {
          keys.forEach(key -> key.write(record, from, vector, offset + start));
          return labels.write(record, vector, offset);
        };
  }

  /** Returns the features of some records, from a history that need not fit the heap. */
  public double[][] of(LabelScan scan, List<EntityTime> records) {
    double[][] table = new double[records.size()][signals.size()];
    for (Key key : keys) {
      LabelScan own = key.isEntity ? scan : scan.others();
      Sources from = new Sources(own.cursor(), own.cursor(), scan.others().cursor());
      List<String> names = records.stream().map(record -> key.seriesOf(record).orElse("")).toList();
      IntStream.range(0, records.size())
          .boxed()
          .sorted(
              Comparator.<Integer, String>comparing(names::get)
                  .thenComparingLong(place -> records.get(place).time()))
          .forEach(place -> key.write(records.get(place), from, table[place], 0));
    }
    return table;
  }

  /** Returns a source for just some records, that writes their features after those of history. */
  public FeatureSource after(FeatureSource labels, LabelScan scan, List<EntityTime> records) {
    if (signals.isEmpty()) {
      return labels;
    }
    double[][] table = of(scan, records);
    Map<EntityTime, double[]> byRecord = new HashMap<>();
    IntStream.range(0, table.length)
        .forEach(place -> byRecord.put(records.get(place), table[place]));
    int start = history.names().size();
    return (record, vector, offset) -> {
      System.arraycopy(
          Objects.requireNonNull(byRecord.get(record)), 0, vector, offset + start, signals.size());
      return labels.write(record, vector, offset);
    };
  }

  private static List<String> keysIn(List<Signal> signals) {
    return signals.stream()
        .flatMap(
            each ->
                each.measure().isOfPartner()
                    ? Stream.of(each.key(), each.about())
                    : Stream.of(each.key()))
        .distinct()
        .sorted()
        .toList();
  }

  private static Series read(SeriesSource source, Optional<String> name, long upTo) {
    return name.map(known -> source.upTo(known, upTo)).orElseGet(Series::new);
  }

  private boolean isUsable(double label) {
    LabelRange range = history.seasonality().labels();
    return history.timeline().classes() != null || !range.isWildDifference(label - range.typical());
  }

  private long identity(RowNumbers record) {
    long hash = 0;
    for (int column : columnsRead) {
      hash = Observation.rank(hash + Double.doubleToLongBits(record.get(column)));
    }
    for (int key : keysRead) {
      hash = Observation.rank(hash + record.key(key));
    }
    return hash;
  }
}
