package io.cobrastreams.machine;

import java.util.concurrent.CancellationException;

/** Fits one kind of machine, tuning it on the rows that it is given and on nothing else. */
@FunctionalInterface
public interface Learner {
  /** Fits a machine. The same data and seed give the same machine. */
  Machine fit(Dataset data, long seed);

  /** Ends a fit whose thread was interrupted. Long loops call it now and then. */
  static void stopIfCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The fit was cancelled.");
    }
  }
}
