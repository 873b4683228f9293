package io.cobrastreams.topology.feedback;

/** What an event is. The order is part of the stored format. */
enum EventKind {
  /** A feature record. The payload is an Avro row, or empty if that was too large to keep. */
  RECORD,
  /** In format 1 only: a record that had given up its cells for its label, which is the payload. */
  LABELLED,
  /** In format 1 only: a record that had had both its label and its prediction. */
  JUDGED,
  /**
   * A prediction. The payload is its JSON, with any {@link MachineOpinions}, or empty once it has
   * been judged.
   */
  PREDICTION,
  /** A true value. The payload is one double, and for a word, the word after it. */
  LABEL
}
