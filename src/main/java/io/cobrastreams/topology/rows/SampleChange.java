package io.cobrastreams.topology.rows;

import io.cobrastreams.avro.HistoryTally;

/**
 * One change to the rows that a pipeline learns from. A change names its rows by key, id or time,
 * so it means the same to the bounded sample and to a store that remembers more.
 */
public sealed interface SampleChange {
  /** Empties the sample. */
  SampleChange RESET = new Clear(0, Long.MAX_VALUE);

  /** Adds a row, in place of those that its key or its id replaces. */
  record Put(TrainingRow row) implements SampleChange {}

  /** Removes the row with this one's id: its label turned out to belong to another record. */
  record Retract(TrainingRow row) implements SampleChange {}

  /**
   * Removes a key's rows, after a delete or a tombstone in the training topic.
   *
   * @param upsertsOnly whether rows that were appended stay
   */
  record Delete(String key, boolean upsertsOnly) implements SampleChange {}

  /** Removes all rows of a key, on an operator's word. */
  record Forget(String key) implements SampleChange {}

  /** Removes the rows whose records have timestamps in a closed range, on an operator's word. */
  record Clear(long from, long until) implements SampleChange {}

  /** With a time column the rows lie in partitions of their own. This tells the fit of one. */
  record Tally(HistoryTally totals) implements SampleChange {}
}
