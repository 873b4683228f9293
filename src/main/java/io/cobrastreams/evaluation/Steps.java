package io.cobrastreams.evaluation;

import io.cobrastreams.training.Progress;

/** Counts the fits of a long study for whoever waits for it. */
public final class Steps {
  private final Progress progress;
  private final int total;
  private int done;

  public Steps(Progress progress, int total) {
    this.progress = progress;
    this.total = total;
    progress.advanced("", 0, total);
  }

  public void finished(String step) {
    progress.advanced(step, ++done, total);
  }
}
