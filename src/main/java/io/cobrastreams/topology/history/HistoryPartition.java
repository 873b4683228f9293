package io.cobrastreams.topology.history;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.history.HistorySize;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** One partition's store, with its busy entities kept as a model reads them. For one thread. */
public final class HistoryPartition {
  /** The champion and a challenger may read labels differently, and take turns. */
  private static final int MOST_READINGS = 2;

  private final SeriesStore store;
  private final long allowedBytes;
  private final List<SeriesCache> caches = new ArrayList<>();
  private final Overtaken overtaken = new Overtaken();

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
      caches.forEach(cache -> cache.forget(name));
    }
    dropUnused();
  }

  /** Frees the cache of a model that has gone, which shows when only another is read. */
  private void dropUnused() {
    List<SeriesCache> used = caches.stream().filter(SeriesCache::wasUsed).toList();
    if (!used.isEmpty()) {
      caches.retainAll(used);
    }
  }

  private void replace(
      Observation identity, @Nullable WrittenLabel label, long scoredUpTo, long now) {
    store.replace(identity, label, scoredUpTo, now);
    for (SeriesCache cache : caches) {
      cache.replace(identity, label, scoredUpTo);
      cache.trimTo(allowedBytes / caches.size());
    }
  }

  /** Returns labels of an entity that include all which a record may use up to a time. */
  Series series(LabelReading wanted, String entity, long upTo) {
    SeriesCache cache = cacheFor(wanted);
    Series series = cache.series(entity, upTo);
    cache.trimTo(allowedBytes / caches.size());
    return series;
  }

  private SeriesCache cacheFor(LabelReading wanted) {
    for (SeriesCache cache : caches) {
      if (cache.willDoFor(wanted)) {
        return cache;
      }
    }
    if (caches.size() == MOST_READINGS) {
      caches.remove(0);
    }
    SeriesCache added = new SeriesCache(store, wanted);
    caches.add(added);
    return added;
  }
}
