package io.cobrastreams.topology.training;

import io.cobrastreams.topology.labels.LabelLog;
import java.util.concurrent.Executor;

/**
 * What the training topology needs from the program that runs it.
 *
 * @param worker runs fits and publications, which can outlast a transaction
 * @param labels where a fit with a time column reads the history
 * @param releasedHistory whether a trainer of format 2 has left a history to adopt
 */
public record TrainingHost(
    Publisher publisher, Executor worker, LabelLog labels, boolean releasedHistory) {
  private static final Executor CALLING_THREAD = Runnable::run;

  /** Makes a host for a test driver. */
  public TrainingHost(Publisher publisher, Executor worker) {
    this(publisher, worker, LabelLog.ofTestDriver(), false);
  }

  /** Returns a host for a test driver in which one move of the clock does all that is due. */
  public static TrainingHost inline(Publisher publisher) {
    return new TrainingHost(publisher, CALLING_THREAD);
  }

  boolean isInline() {
    return CALLING_THREAD.equals(worker);
  }
}
