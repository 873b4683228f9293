package io.cobrastreams.evaluation;

import io.cobrastreams.training.Progress;

/** Counts the fits of a long study for whoever waits for it. */
final class Steps {
  private final Progress progress;
  private final int total;
  private int done;

  Steps(Progress progress, int total) {
    this.progress = progress;
    this.total = total;
    progress.advanced("", 0, total);
  }

  void finished(String step) {
    progress.advanced(step, ++done, total);
  }
}
