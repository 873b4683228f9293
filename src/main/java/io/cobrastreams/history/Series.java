package io.cobrastreams.history;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One entity's labels in the order of time. Nothing is updated label by label, so one that comes
 * late, twice or corrected needs no special case. Not thread-safe: its users lock it.
 */
final class Series {
  // One array, since a million short series are mostly headers: time, label's bits, and identity.
  private static final int STRIDE = 3;

  private long[] cells = new long[STRIDE];
  private int size;

  /** Those that were last asked for, until any label changes. */
  @Nullable FadingMeans means;

  int size() {
    return size;
  }

  long time(int place) {
    return cells[STRIDE * place];
  }

  double label(int place) {
    return Double.longBitsToDouble(cells[STRIDE * place + 1]);
  }

  int content(int place) {
    return (int) (cells[STRIDE * place + 2] >> Integer.SIZE);
  }

  int source(int place) {
    return (int) cells[STRIDE * place + 2];
  }

  void add(Observation observation) {
    means = null;
    long bits = Double.doubleToLongBits(observation.label());
    int place = countUpTo(observation.time(), size);
    while (place > 0
        && time(place - 1) == observation.time()
        && Observation.rank(cells[STRIDE * place - 2]) > Observation.rank(bits)) {
      place--;
    }
    if (cells.length == STRIDE * size) {
      cells = Arrays.copyOf(cells, STRIDE * (size + 1 + size / 4));
    }
    int at = STRIDE * place;
    System.arraycopy(cells, at, cells, at + STRIDE, STRIDE * size++ - at);
    cells[at] = observation.time();
    cells[at + 1] = bits;
    cells[at + 2] =
        (long) observation.content() << Integer.SIZE | Integer.toUnsignedLong(observation.source());
  }

  void remove(int place) {
    means = null;
    int at = STRIDE * place;
    System.arraycopy(cells, at + STRIDE, cells, at, STRIDE * --size - at);
    if (cells.length > STRIDE * (2 * size + 2)) {
      cells = Arrays.copyOf(cells, STRIDE * (size + 1 + size / 4));
    }
  }

  /**
   * Returns how many labels have this time or an earlier one. The search spreads out from a guess,
   * so its cost follows the guess's error and not the length of the series.
   */
  int countUpTo(long time, int guess) {
    int low = Math.max(0, Math.min(guess, size));
    int high = low;
    for (int step = 1; low > 0 && time(low - 1) > time; step *= 2) {
      high = low - 1;
      low = Math.max(0, low - step);
    }
    for (int step = 1; high < size && time(high) <= time; step *= 2) {
      low = high + 1;
      high = Math.min(size, high + step);
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (time(middle) <= time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
