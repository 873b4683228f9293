package io.cobrastreams.topology.history;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.history.History;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.WrittenLabel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A partition's busy entities, as one model reads them. For one thread. */
final class SeriesCache {
  private static final int BYTES_OF_A_LABEL = 30;
  private static final int BYTES_OF_AN_ENTITY = 200;

  private final SeriesStore store;
  private final LabelReading reading;
  private final Map<String, Cached> cache = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;
  private boolean used;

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

  SeriesCache(SeriesStore store, LabelReading reading) {
    this.store = store;
    this.reading = reading;
  }

  boolean willDoFor(LabelReading wanted) {
    return reading.willDoFor(wanted);
  }

  /** Tells whether it has been read since this was last asked. */
  boolean wasUsed() {
    boolean was = used;
    used = false;
    return was;
  }

  Series series(String entity, long upTo) {
    used = true;
    Cached cached = cache.get(entity);
    if (cached == null || !cached.serves(upTo)) {
      forget(entity);
      cached = load(entity, upTo);
      cache.put(entity, cached);
      bytes += cached.bytes();
    }
    return cached.series;
  }

  /** Follows a change of the store. */
  void replace(Observation identity, @Nullable WrittenLabel label, long scoredUpTo) {
    Cached cached = cache.get(identity.entity());
    if (cached != null && identity.time() > cached.after) {
      bytes -= cached.bytes();
      cached.series.remove(identity);
      Observation read = label == null ? null : reading.of(label);
      if (read != null) {
        cached.series.add(read);
      }
      cached.series.keepNewest(Sightings.KEPT, scoredUpTo);
      bytes += cached.bytes();
    }
  }

  void forget(String entity) {
    Cached cached = cache.remove(entity);
    bytes -= cached == null ? 0 : cached.bytes();
  }

  void trimTo(long allowedBytes) {
    for (Iterator<Cached> coldest = cache.values().iterator();
        bytes > allowedBytes && cache.size() > 1; ) {
      bytes -= coldest.next().bytes();
      coldest.remove();
    }
  }

  private Cached load(String entity, long upTo) {
    SeriesStore.Stretch stored =
        store.newest(
            entity,
            History.LABELS_READ,
            label -> label.asNumber().time() <= upTo && reading.of(label) != null);
    List<Observation> labels = new ArrayList<>(stored.labels().size());
    for (WrittenLabel label : stored.labels()) {
      Optional.ofNullable(reading.of(label)).ifPresent(labels::add);
    }
    labels.sort(Comparator.comparingLong(Observation::time));
    Series series = new Series();
    labels.forEach(series::add);
    reading.held(entity).stream()
        .filter(label -> label.time() > stored.after() && !series.hasRowOf(label))
        .toList()
        .forEach(series::add);
    return new Cached(series, stored.after());
  }
}
