package io.cobrastreams.topology.training;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.promotion.NewLabels;
import io.cobrastreams.topology.rows.SampleChange;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** The rows that a pipeline learns from, as the task that fits knows them. */
interface TrainingData {
  /**
   * What a change has done.
   *
   * @param forgotten whether an operator has taken rows back
   */
  record Effect(long rowsChanged, boolean forgotten) {}

  Effect apply(SampleChange change, long now);

  /** Does what the last run left undone. */
  default void tidy(long now) {}

  /** Tells whether tidying will take rows away. */
  default boolean isOversized() {
    return false;
  }

  /** Tells whether no change is half made, so that a fit may begin. */
  default boolean isWhole() {
    return true;
  }

  long size();

  /** Returns a hash that differs once the rows do. */
  long fingerprint();

  /** Returns the fit of the rows as they are now, for another thread to run. */
  Callable<Candidate> fit(Fitter fitter, String fingerprint);

  /** Returns work on the newest rows as they are now, for another thread to run. */
  <T> Callable<T> onNewLabels(Fitter fitter, Function<NewLabels, T> work);
}
