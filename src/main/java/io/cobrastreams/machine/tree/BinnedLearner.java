package io.cobrastreams.machine.tree;

import io.cobrastreams.machine.CrossFit;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Folds;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A learner of trees that bins the rows and tunes itself once, and then fits any part of them.
 *
 * @param <S> the settings that tuning chooses
 */
abstract class BinnedLearner<S> implements Learner {
  /** On fewer rows, even the choice among a few shapes would flatter the folds. */
  private static final int LEAST_ROWS_TO_SHARE = 300;

  /** A data set in bins. Many threads may fit on it at once. */
  interface Binned<S> {
    S tune(long seed);

    /** Fits on some of the rows. */
    Machine fit(int[] rows, S settings, long seed);
  }

  /** Rows to fit on, and other rows to judge the fit by. */
  record RowSplit(int[] training, int[] test) {}

  abstract Binned<S> bin(Dataset data);

  @Override
  public final Machine fit(Dataset data, long seed) {
    Binned<S> binned = bin(data);
    return binned.fit(allRows(data), binned.tune(seed), seed);
  }

  @Override
  public final CrossFit crossFit(Dataset data, long seed) {
    if (data.groupCount() < LEAST_ROWS_TO_SHARE || Bins.screens(data)) {
      return CrossFit.apart(this, data, seed);
    }
    Binned<S> binned = bin(data);
    S settings = binned.tune(seed);
    return new CrossFit() {
      @Override
      public Machine whole() {
        return binned.fit(allRows(data), settings, seed);
      }

      @Override
      public Machine forFold(int fold) {
        int[] rows = split(data.folds(), fold, data.rows()).training;
        return binned.fit(rows, settings, seed + 1 + fold);
      }

      @Override
      public Machine like(Dataset rows, long otherSeed) {
        return bin(rows).fit(allRows(rows), settings, otherSeed);
      }
    };
  }

  /** Returns at most some splits to tune on, of a random sample of at most some rows. */
  static List<RowSplit> validation(Dataset data, int mostSplits, int mostRows) {
    int rows = Math.min(mostRows, data.rows());
    return IntStream.range(0, Math.min(mostSplits, data.validationFolds()))
        .mapToObj(fold -> split(data.folds(), fold, rows))
        .toList();
  }

  static int[] allRows(Dataset data) {
    return IntStream.range(0, data.rows()).toArray();
  }

  private static RowSplit split(Folds folds, int fold, int rows) {
    return new RowSplit(
        IntStream.range(0, rows).filter(row -> folds.trains(fold, row)).toArray(),
        IntStream.range(0, rows).filter(row -> folds.tests(fold, row)).toArray());
  }
}
