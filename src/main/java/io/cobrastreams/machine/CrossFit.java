package io.cobrastreams.machine;

/**
 * A learner's fits on one data set: the machine that will serve, and one for each fold, whose
 * outputs fill the matrix. They may be asked for at once, on different threads.
 */
public interface CrossFit {
  /** Fits a machine on all rows. */
  Machine whole();

  /** Fits a machine on the rows that a fold trains on. */
  Machine forFold(int fold);

  /**
   * Fits as for a fold, with whatever is already tuned, but on other rows with the same columns. It
   * is for columns or labels that must be worked out anew in each fold.
   */
  Machine like(Dataset rows, long seed);

  /** Returns fits that share nothing, so each tunes itself on its own rows. */
  static CrossFit apart(Learner learner, Dataset data, long seed) {
    return new CrossFit() {
      @Override
      public Machine whole() {
        return learner.fit(data, seed);
      }

      @Override
      public Machine forFold(int fold) {
        return learner.fit(data.where(row -> data.folds().trains(fold, row)), seed + 1 + fold);
      }

      @Override
      public Machine like(Dataset rows, long otherSeed) {
        return learner.fit(rows, otherSeed);
      }
    };
  }
}
