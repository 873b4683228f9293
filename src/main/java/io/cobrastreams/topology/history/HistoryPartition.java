package io.cobrastreams.topology.history;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Sightings;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.History;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One partition's store, with its busy entities kept as a model reads them. For one thread. */
public final class HistoryPartition {
  private static final int BYTES_OF_A_LABEL = 30;
  private static final int BYTES_OF_AN_ENTITY = 200;

  private final SeriesStore store;
  private final long allowedBytes;
  private final Map<String, Cached> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final Overtaken overtaken = new Overtaken();
  private long bytes;
  private @Nullable LabelReading reading;

  /** Has every label with a time after {@code after}. */
  private record Cached(Series series, long after) {
    boolean serves(long upTo) {
      return after == Long.MIN_VALUE || series.countUpTo(upTo) >= History.LABELS_READ;
    }

    long bytes() {
      int numbers = series.size() == 0 ? 0 : series.numbers(series.size() - 1).heapBytes();
      return BYTES_OF_AN_ENTITY + (long) (BYTES_OF_A_LABEL + numbers) * series.size();
    }
  }

  public HistoryPartition(KeyValueStore<Bytes, byte[]> store, long allowedBytes) {
    this.store = new SeriesStore(store);
    this.allowedBytes = allowedBytes;
  }

  HistorySize size() {
    return store.size();
  }

  /** Makes one change of the trainers' store. */
  public void apply(Bytes key, byte @Nullable [] value, long now) {
    if (key.equals(LabelKeys.HEADER)) {
      return;
    }
    WrittenLabel label = value == null ? null : LabelEntry.label(key, value);
    Observation identity =
        label == null ? LabelKeys.observation(key, Double.NaN) : label.asNumber();
    if (identity.time() != TimeFormat.NONE) {
      replace(identity, label, Long.MIN_VALUE, now);
    }
  }

  /**
   * Keeps a record that is being scored, as activity, unless it is here already. Only this drops
   * old records, since those of the trainers may lie far ahead of the scorer.
   */
  void note(LabelReading wanted, Observation unlabelled, long now) {
    Series own = series(wanted, unlabelled.entity(), unlabelled.time());
    if (own.hasRowOf(unlabelled)) {
      return;
    }
    if (!SeriesNames.isEcho(unlabelled.entity()) && own.countUpTo(unlabelled.time()) < own.size()) {
      overtaken.add(now);
    }
    replace(unlabelled, new WrittenLabel(unlabelled, 0), unlabelled.time(), now);
  }

  /** Looks at some more keys, and drops the activity of those that have long been idle. */
  void expire(long now) {
    for (String name : store.expire(now - Activity.REACH.toMillis())) {
      Cached cached = cache.remove(name);
      bytes -= cached == null ? 0 : cached.bytes();
    }
  }

  private void replace(
      Observation identity, @Nullable WrittenLabel label, long scoredUpTo, long now) {
    store.replace(identity, label, scoredUpTo, now);
    Cached cached = cache.get(identity.entity());
    if (cached != null && reading != null && identity.time() > cached.after) {
      bytes -= cached.bytes();
      cached.series.remove(identity);
      Observation read = label == null ? null : reading.of(label);
      if (read != null) {
        cached.series.add(read);
      }
      cached.series.keepNewest(Sightings.KEPT, scoredUpTo);
      bytes += cached.bytes();
      trim();
    }
  }

  /** Returns labels of an entity that include all which a record may use up to a time. */
  Series series(LabelReading wanted, String entity, long upTo) {
    if (reading == null || !reading.willDoFor(wanted)) {
      cache.clear();
      bytes = 0;
      reading = wanted;
    }
    Cached cached = cache.get(entity);
    if (cached == null || !cached.serves(upTo)) {
      bytes -= cached == null ? 0 : cached.bytes();
      cached = load(reading, entity, upTo);
      cache.put(entity, cached);
      bytes += cached.bytes();
      trim();
    }
    return cached.series;
  }

  private Cached load(LabelReading wanted, String entity, long upTo) {
    SeriesStore.Stretch stored =
        store.newest(
            entity,
            History.LABELS_READ,
            label -> label.asNumber().time() <= upTo && wanted.of(label) != null);
    List<Observation> labels = new ArrayList<>(stored.labels().size());
    for (WrittenLabel label : stored.labels()) {
      Optional.ofNullable(wanted.of(label)).ifPresent(labels::add);
    }
    labels.sort(Comparator.comparingLong(Observation::time));
    Series series = new Series();
    labels.forEach(series::add);
    wanted.held(entity).stream()
        .filter(label -> label.time() > stored.after() && !series.hasRowOf(label))
        .toList()
        .forEach(series::add);
    return new Cached(series, stored.after());
  }

  private void trim() {
    for (Iterator<Cached> coldest = cache.values().iterator();
        bytes > allowedBytes && cache.size() > 1; ) {
      bytes -= coldest.next().bytes();
      coldest.remove();
    }
  }
}
