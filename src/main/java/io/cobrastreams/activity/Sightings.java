package io.cobrastreams.activity;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.Series;
import io.cobrastreams.history.SeriesSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The records that one thread has scored, for a stream that has no store to keep them in. It holds
 * only the keys that were seen last.
 */
public final class Sightings {
  /** Leaves room for records that come twice, or out of order. */
  public static final int KEPT = 3 * RecentRecords.READ;

  private static final int MOST_RECORDS = 100_000;

  private final Map<String, Series> byKey = new LinkedHashMap<>(16, 0.75f, true);
  private int records;

  /** Adds a record to its keys' rows with no label, which start as some history has them. */
  public void note(Observation unlabelled, SeriesSource earlier) {
    add(unlabelled, earlier);
    unlabelled.echoes().forEach(echo -> add(echo, earlier));
    for (Iterator<Series> coldest = byKey.values().iterator(); records > MOST_RECORDS; ) {
      records -= coldest.next().size();
      coldest.remove();
    }
  }

  /** Returns the rows with no label of the keys of the record that was noted last. */
  public SeriesSource source() {
    return (name, time) -> byKey.getOrDefault(name, new Series());
  }

  private void add(Observation record, SeriesSource earlier) {
    Series series =
        byKey.computeIfAbsent(
            record.entity(), name -> copy(name, earlier.upTo(name, record.time())));
    records -= series.size();
    series.remove(record);
    series.add(record);
    series.keepNewest(KEPT);
    records += series.size();
  }

  private Series copy(String name, Series earlier) {
    Series own = new Series();
    synchronized (earlier) {
      IntStream.range(Math.max(0, earlier.size() - KEPT), earlier.size())
          .forEach(place -> own.add(earlier.at(name, place)));
    }
    records += own.size();
    return own;
  }
}
