package io.cobrastreams.streams;

/** What a training row does to the earlier rows of its key. */
public enum TrainingRows {
  /** Change events that have a key are upserted, and all other rows are appended. */
  AUTO,
  /** Every row is kept beside the others. Deletes and tombstones are passed over. */
  APPEND,
  /** The newest row of a key replaces the others, and a delete or a tombstone removes it. */
  UPSERT
}
