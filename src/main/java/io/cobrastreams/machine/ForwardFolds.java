package io.cobrastreams.machine;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Folds that judge on a stretch of time and fit on what was known before it. Fold 0 has the newest
 * fifth of the rows, and the oldest rows are never judged. Random folds would flatter every machine
 * that memorizes, since a row's neighbors in time nearly give its label away.
 */
public final class ForwardFolds implements Folds {
  private static final int PARTS = 5;
  private static final int LEAST_TO_FIT = 10;

  /** From this many rows on, two fifths are plenty to judge by, and a third fold is only cost. */
  private static final int MANY_ROWS = 5000;

  private final long[] times;
  private final long[] origins;
  private final long gap;

  /** The time at which each fold's stretch starts, falling. */
  private final long[] starts;

  private ForwardFolds(long[] times, long[] origins, long gap, long[] starts) {
    this.origins = origins;
    this.times = times;
    this.gap = gap;
    this.starts = starts;
  }

  /**
   * Plans the folds, unless the rows span too little time for any.
   *
   * @param gap how long before a stretch the last row that is fitted on must be, at least 1
   */
  public static Optional<ForwardFolds> of(long[] times, long gap) {
    return of(times, LongStream.of(times).map(time -> time - gap).toArray(), gap);
  }

  /**
   * Plans folds for rows that each know the labels up to an origin. A row is judged only by
   * machines that know no later label.
   */
  public static Optional<ForwardFolds> of(long[] times, long[] origins, long gap) {
    if (times.length <= LEAST_TO_FIT) {
      return Optional.empty();
    }
    long[] sorted = LongStream.of(times).sorted().toArray();
    long[] starts =
        IntStream.rangeClosed(1, times.length >= MANY_ROWS ? 2 : 3)
            .mapToLong(part -> sorted[(int) ((long) sorted.length * (PARTS - part) / PARTS)])
            .distinct()
            .filter(start -> sorted[LEAST_TO_FIT - 1] <= start - gap)
            .toArray();
    return starts.length == 0
        ? Optional.empty()
        : Optional.of(new ForwardFolds(times, origins, gap, starts));
  }

  /** Returns a row's time. */
  public long time(int row) {
    return times[row];
  }

  /** Returns how long it takes for a label to be known. */
  public long delayMillis() {
    return gap;
  }

  /** Returns the longest time from an origin to a row that a fold can judge. */
  public long longestReach() {
    long end = LongStream.of(times).max().orElseThrow();
    long longest = 0;
    for (long start : starts) {
      longest = Math.max(longest, end - start + gap);
      end = start;
    }
    return longest;
  }

  @Override
  public int count() {
    return starts.length;
  }

  @Override
  public boolean tests(int fold, int row) {
    return times[row] >= starts[fold]
        && origins[row] >= starts[fold] - gap
        && (fold == 0 || times[row] < starts[fold - 1]);
  }

  @Override
  public boolean trains(int fold, int row) {
    return times[row] <= starts[fold] - gap;
  }

  /** Rows too close in time for a gap can still tune a machine, which a later stretch judges. */
  @Override
  public Folds keeping(int[] rows, int[] groups) {
    long[] kept = Arrays.stream(rows).mapToLong(row -> times[row]).toArray();
    return of(kept, Arrays.stream(rows).mapToLong(row -> origins[row]).toArray(), gap)
        .map(Folds.class::cast)
        .orElseGet(() -> new RandomFolds(groups));
  }
}
