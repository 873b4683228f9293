package io.cobrastreams.format.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.wire.SchemaFiles;
import java.util.Map;

/** Predictions by prediction.proto. They are made from the JSON ones, so the two cannot differ. */
public final class ProtobufPredictions {
  /** The text of the schema. */
  public static final String PROTO = SchemaFiles.published("prediction.proto");

  private static final ProtobufSchema SCHEMA = ProtobufSchema.of(PROTO, Map.of());

  private ProtobufPredictions() {}

  /** Returns the message that says what a JSON prediction does. */
  public static byte[] fromJson(byte[] json) {
    return SCHEMA.write(JsonRows.parse(json, 0));
  }

  /** Returns the JSON that says what the message at {@code start} does. */
  public static JsonNode toJson(byte[] bytes, int start) {
    return SCHEMA.read(bytes, start).json();
  }
}
