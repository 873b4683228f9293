package io.cobrastreams.format;

/** How the records on a topic are written. */
public enum InputFormat {
  /** Any form but the bare ones, told apart record by record. */
  AUTO,
  /** JSON, bare or in a Connect or Debezium envelope. */
  JSON,
  /** Avro's single-object encoding, which names its schema by fingerprint. */
  AVRO,
  /**
   * Avro, JSON or Protobuf that names a registry's schema, by an id in front or a GUID in a header.
   */
  CONFLUENT,
  /** An Avro body with nothing in front, written with the one schema of the schema folder. */
  BARE_AVRO,
  /** A Protobuf message with nothing in front, written by the schema folder's .proto files. */
  BARE_PROTOBUF
}
