package io.cobrastreams.machine;

import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;

/** Fits one kind of machine, tuning it on the rows that it is given and on nothing else. */
@FunctionalInterface
public interface Learner {
  /** Fits a machine. The same data and seed give the same machine. */
  Machine fit(Dataset data, long seed);

  /**
   * Prepares the fits for all rows and for each fold. A learner may tune once for all of them, but
   * only where it sets so little, from so many rows, that held-out rows cannot flatter it.
   */
  default CrossFit crossFit(Dataset data, long seed) {
    return CrossFit.apart(this, data, seed);
  }

  /**
   * Returns this learner behind an adapter. Unlike a lambda around {@link #fit}, it keeps what the
   * folds share.
   *
   * @param rows changes columns or labels, each row by itself
   * @param machines makes a machine for the changed rows into one for the rows as they were
   */
  default Learner adapted(UnaryOperator<Dataset> rows, UnaryOperator<Machine> machines) {
    return new AdaptedLearner(this, rows, machines);
  }

  /** Returns the learner for one indicator of some classes, which nearly always is this one. */
  default Learner forIndicator(int indicator) {
    return this;
  }

  /** Ends a fit whose thread was interrupted. Long loops call it now and then. */
  static void stopIfCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The fit was cancelled.");
    }
  }
}
