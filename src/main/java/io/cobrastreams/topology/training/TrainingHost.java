package io.cobrastreams.topology.training;

import java.util.concurrent.Executor;

/**
 * What the training topology needs from the program that runs it.
 *
 * @param worker runs fits and publications, which can outlast a transaction
 */
public record TrainingHost(Publisher publisher, Executor worker) {
  private static final Executor CALLING_THREAD = Runnable::run;

  /** Returns a host for a test driver: one move of its clock does all the work that is due. */
  public static TrainingHost inline(Publisher publisher) {
    return new TrainingHost(publisher, CALLING_THREAD);
  }

  boolean isInline() {
    return CALLING_THREAD.equals(worker);
  }
}
