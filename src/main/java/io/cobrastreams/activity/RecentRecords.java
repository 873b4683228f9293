package io.cobrastreams.activity;

import io.cobrastreams.history.History;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Series;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A key's newest records before a time, the newest first, whether or not they have a label. Those
 * of one time that agree in all that a model reads are one record, so none that comes again counts
 * twice.
 */
final class RecentRecords {
  /** Bounds what a record costs, however busy its key is. */
  static final int READ = 128;

  static final Duration REACH = Duration.ofDays(90);

  private final long[] times = new long[READ];
  private final RowNumbers[] cells = new RowNumbers[READ];
  private int count;
  private int column;
  private double @Nullable [] values;

  RecentRecords(
      Series labelled, Series unlabelled, long before, ToLongFunction<RowNumbers> identity) {
    synchronized (labelled) {
      synchronized (unlabelled) {
        merge(labelled, unlabelled, before, identity);
      }
    }
  }

  int count() {
    return count;
  }

  long time(int back) {
    return times[back];
  }

  long key(int back, int key) {
    return cells[back].key(key);
  }

  /** Returns how many are of a time or later. */
  int countFrom(long time) {
    int found = 0;
    while (found < count && times[found] >= time) {
      found++;
    }
    return found;
  }

  /** Returns each record's number in a column, or NaN. Signals ask for one column in a row. */
  double[] values(int wanted) {
    if (values == null || column != wanted) {
      values = new double[count];
      for (int back = 0; back < count; back++) {
        values[back] = cells[back].get(wanted);
      }
      column = wanted;
    }
    return values;
  }

  private void merge(Series one, Series other, long before, ToLongFunction<RowNumbers> identity) {
    int inOne = one.countUpTo(before - 1);
    int inOther = other.countUpTo(before - 1);
    List<RowNumbers> moment = new ArrayList<>();
    while (count < READ && inOne + inOther > 0) {
      long ofOne = timeBefore(one, inOne);
      long ofOther = timeBefore(other, inOther);
      long time = Math.max(ofOne, ofOther);
      if (time < before - REACH.toMillis()) {
        return;
      }
      // Most records are alone at their time, and so need no list.
      if (ofOne != ofOther
          && timeBefore(ofOne > ofOther ? one : other, (ofOne > ofOther ? inOne : inOther) - 1)
              != time) {
        times[count] = time;
        cells[count++] = ofOne > ofOther ? one.numbers(--inOne) : other.numbers(--inOther);
        continue;
      }
      moment.clear();
      inOne -= take(one, inOne, time, moment);
      inOther -= take(other, inOther, time, moment);
      Collection<RowNumbers> distinct = distinct(moment, identity);
      // Of a crowd at one time only a part is read, and which depends on their labels.
      if (distinct.size() > READ || moment.size() >= History.LABELS_READ) {
        return;
      }
      for (RowNumbers record : distinct) {
        if (count < READ) {
          times[count] = time;
          cells[count++] = record;
        }
      }
    }
  }

  private static long timeBefore(Series series, int end) {
    return end == 0 ? Long.MIN_VALUE : series.time(end - 1);
  }

  private static int take(Series series, int end, long time, List<RowNumbers> moment) {
    int taken = 0;
    while (taken < History.LABELS_READ && timeBefore(series, end - taken) == time) {
      moment.add(series.numbers(end - ++taken));
    }
    return taken;
  }

  private static Collection<RowNumbers> distinct(
      List<RowNumbers> moment, ToLongFunction<RowNumbers> identity) {
    if (moment.size() == 2 && moment.get(0).equals(moment.get(1))) {
      moment.remove(1);
    }
    if (moment.size() == 1) {
      return moment;
    }
    Map<Long, RowNumbers> byIdentity = new TreeMap<>();
    for (int place = 0; place < moment.size() && byIdentity.size() <= READ; place++) {
      byIdentity.put(identity.applyAsLong(moment.get(place)), moment.get(place));
    }
    return byIdentity.values();
  }
}
