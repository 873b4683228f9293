package io.cobrastreams.activity;

import io.cobrastreams.history.History;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.Series;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.function.DoublePredicate;

/** The newest labels of a key that a record may use, the newest first. */
final class KeyLabels {
  static final int READ = 256;

  private final long[] times;
  private final double[] labels;
  private final RowNumbers[] cells;
  private int count;

  /**
   * Takes at least so many, and all labels of a time, since their order among themselves follows
   * their values.
   */
  KeyLabels(Series series, long upTo, int wanted, DoublePredicate usable) {
    synchronized (series) {
      int end = series.countUpTo(upTo);
      int start =
          end <= wanted
              ? 0
              : Math.max(
                  end - History.LABELS_READ, series.countUpTo(series.time(end - wanted) - 1));
      times = new long[end - start];
      labels = new double[times.length];
      cells = new RowNumbers[times.length];
      for (int place = end - 1; place >= start; place--) {
        if (usable.test(series.label(place))) {
          times[count] = series.time(place);
          labels[count] = series.label(place);
          cells[count++] = series.numbers(place);
        }
      }
    }
  }

  int count() {
    return count;
  }

  /** Returns a mean in which a label's weight halves over so many, drawn toward the overall one. */
  double fading(Signal.Target target, long halfLife) {
    double keep = StrictMath.pow(0.5, 1.0 / halfLife);
    double pull = Math.min(5, halfLife / 4.0);
    double sum = pull * target.overall();
    double weights = pull;
    double weight = 1;
    double next = 1;
    for (int back = 0; back < count; back++) {
      weight = back > 0 && times[back] == times[back - 1] ? weight : next;
      next *= keep;
      sum += weight * target.of(labels[back]);
      weights += weight;
    }
    return sum / weights;
  }

  /** Returns the mean of those after a time, drawn a little toward the overall one. */
  double meanAfter(Signal.Target target, long time) {
    double sum = target.overall() / 2;
    int back = 0;
    while (back < count && times[back] > time) {
      sum += target.of(labels[back++]);
    }
    return sum / (back + 0.5);
  }

  /** Returns by how much those with a partner lie above the rest; the newer count for more. */
  double withPartner(Signal.Target target, int key, long partner) {
    double usual = fading(target, READ);
    double sum = 0;
    double weights = 2;
    double weight = 1;
    long last = Long.MIN_VALUE;
    for (int back = 0; back < count; back++) {
      if (cells[back].key(key) == partner) {
        weight *= last > times[back] ? 0.85 : 1;
        last = times[back];
        sum += weight * (target.of(labels[back]) - usual);
        weights += weight;
      }
    }
    return sum / weights;
  }

  /** Returns the time of the newest label of a class, if there is one. */
  OptionalLong newestOf(Signal.Target target) {
    for (int back = 0; back < count; back++) {
      if (labels[back] == target.place()) {
        return OptionalLong.of(times[back]);
      }
    }
    return OptionalLong.empty();
  }

  /** Returns a column's mean over the newest labels' rows, or NaN. */
  double newest(int column) {
    int end = 0;
    while (end < count && times[end] == times[0]) {
      end++;
    }
    if (end == 1) {
      return cells[0].get(column);
    }
    return Arrays.stream(cells, 0, end)
        .mapToDouble(row -> row.get(column))
        .filter(value -> !Double.isNaN(value))
        .sorted()
        .average()
        .orElse(Double.NaN);
  }
}
