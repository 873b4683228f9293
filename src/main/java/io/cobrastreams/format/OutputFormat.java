package io.cobrastreams.format;

/** How predictions are written. */
public enum OutputFormat {
  /** One JSON object. */
  JSON,
  /** Avro's single-object encoding. */
  AVRO,
  /** Avro behind the id that the registry gave its schema. */
  CONFLUENT,
  /** A Protobuf message with nothing in front. */
  PROTOBUF,
  /** Protobuf behind the id that the registry gave its schema. */
  CONFLUENT_PROTOBUF,
  /** JSON behind the id that the registry gave its JSON Schema. */
  CONFLUENT_JSON,
  /**
   * As {@link #AVRO}, but an explained number leaves the first schema for one with contributions.
   */
  EXPLAINED_AVRO,
  /** The same for {@link #CONFLUENT}. */
  EXPLAINED_CONFLUENT;

  /** Tells whether predictions name their schema in a registry. */
  public boolean needsRegistry() {
    return this == CONFLUENT
        || this == EXPLAINED_CONFLUENT
        || this == CONFLUENT_PROTOBUF
        || this == CONFLUENT_JSON;
  }
}
