package io.cobrastreams.training;

/** Hears how far long work has come. Calls may come from any thread, one at a time. */
@FunctionalInterface
public interface Progress {
  /** Hears nothing. */
  Progress SILENT = (step, done, total) -> {};

  /** Reports that {@code done} of {@code total} steps are finished, the last being {@code step}. */
  void advanced(String step, int done, int total);

  /** Reports the time that one fit of a machine took. Cross-fitting makes several for each. */
  default void fitted(String machine, long nanos) {}
}
