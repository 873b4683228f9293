package io.cobrastreams.history;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One entity's labels in the order of time. Nothing is updated label by label, so one that comes
 * late, twice or corrected needs no special case. Not thread-safe: its users lock it.
 */
public final class Series {
  // One array, since a million short series are mostly headers: time, label's bits, and identity.
  // A time needs only 48 bits, and has its written offset below them.
  private static final int STRIDE = 3;
  private static final int OFFSET_BITS = Short.SIZE;

  private long[] cells = new long[STRIDE];
  private int size;

  private @Nullable String writtenEntity;
  private boolean hasOffsets;

  /** One for each label, once any has numbers. */
  private @Nullable List<RowNumbers> numbers;

  /** What was last worked out from the labels, until any of them changes. */
  @Nullable KnownLabels known;

  /** The labels with those of absent steps, as they were last asked for. */
  AbsentSteps.@Nullable Filled filled;

  public int size() {
    return size;
  }

  public long time(int place) {
    return cells[STRIDE * place] >> OFFSET_BITS;
  }

  /** Returns the minutes by which a label's written time was ahead of UTC. */
  public int offset(int place) {
    return (short) cells[STRIDE * place];
  }

  public RowNumbers numbers(int place) {
    return numbers == null ? RowNumbers.NONE : numbers.get(place);
  }

  /** Tells whether any label may have an offset. */
  boolean hasOffsets() {
    return hasOffsets;
  }

  public double label(int place) {
    return Double.longBitsToDouble(cells[STRIDE * place + 1]);
  }

  private int content(int place) {
    return (int) (cells[STRIDE * place + 2] >> Integer.SIZE);
  }

  private int source(int place) {
    return (int) cells[STRIDE * place + 2];
  }

  /** Returns a label, whose entity this is said to be. */
  public Observation at(String entity, int place) {
    return new Observation(
        entity,
        time(place),
        content(place),
        source(place),
        label(place),
        Spelling.of(writtenEntity, offset(place), numbers(place)));
  }

  /** Tells whether a label of this one's time and content is here, from whatever source. */
  public boolean hasRowOf(Observation observation) {
    int place = countUpTo(observation.time()) - 1;
    while (place >= 0
        && time(place) == observation.time()
        && content(place) != observation.content()) {
      place--;
    }
    return place >= 0 && time(place) == observation.time();
  }

  /** Takes back and returns the labels that this one replaces: its versions, and a model's. */
  public List<Observation> remove(Observation observation) {
    List<Observation> removed = new ArrayList<>(0);
    int place = countUpTo(observation.time()) - 1;
    for (; place >= 0 && time(place) == observation.time(); place--) {
      if (content(place) == observation.content()
          && (source(place) == observation.source() || source(place) == Observation.HELD)) {
        removed.add(at(observation.entity(), place));
        remove(place, 1);
      }
    }
    return removed;
  }

  /** Adds a label beside those that are here. */
  public void add(Observation observation) {
    known = null;
    filled = null;
    long bits = Double.doubleToLongBits(observation.label());
    int place = countUpTo(observation.time());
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
    Spelling spelling = observation.spelling();
    writtenEntity = place == size - 1 ? spelling.entity() : writtenEntity;
    hasOffsets |= spelling.offset() != 0;
    if (numbers == null && !spelling.numbers().equals(RowNumbers.NONE)) {
      numbers = new ArrayList<>(Collections.nCopies(size - 1, RowNumbers.NONE));
    }
    if (numbers != null) {
      numbers.add(place, spelling.numbers());
    }
    cells[at] = observation.time() << OFFSET_BITS | Short.toUnsignedLong((short) spelling.offset());
    cells[at + 1] = bits;
    cells[at + 2] =
        (long) observation.content() << Integer.SIZE | Integer.toUnsignedLong(observation.source());
  }

  /** Drops the oldest, down to so many, once there are twice as many. */
  public void keepNewest(int count) {
    if (size >= 2 * count) {
      remove(0, size - count);
    }
  }

  void remove(int place, int count) {
    known = null;
    filled = null;
    int at = STRIDE * place;
    size -= count;
    if (numbers != null) {
      numbers.subList(place, place + count).clear();
    }
    System.arraycopy(cells, at + STRIDE * count, cells, at, STRIDE * size - at);
    if (cells.length > STRIDE * (2 * size + 2)) {
      cells = Arrays.copyOf(cells, STRIDE * (size + 1 + size / 4));
    }
  }

  /** Returns how many labels have this time or an earlier one. */
  public int countUpTo(long time) {
    return countUpTo(time, size);
  }

  /**
   * Counts as {@link #countUpTo(long)} does. The search spreads out from a guess, so its cost
   * follows the guess's error and not the length of the series.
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
