package io.cobrastreams.format;

/** How predictions are written. */
public enum OutputFormat {
  /** One JSON object. */
  JSON,
  /** Avro's single-object encoding. */
  AVRO,
  /** Avro behind the id that the registry gave its schema. */
  CONFLUENT
}
