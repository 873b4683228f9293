package io.cobrastreams.format.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.wire.SchemaFiles;
import java.util.Map;

/** Forecasts by forecast.proto. They are made from the JSON ones, so the two cannot differ. */
public final class ProtobufForecasts {
  /** The text of the schema. */
  public static final String PROTO = SchemaFiles.published("forecast.proto");

  private static final ProtobufSchema SCHEMA = ProtobufSchema.of(PROTO, Map.of());

  private ProtobufForecasts() {}

  public static byte[] fromJson(byte[] json) {
    return SCHEMA.write(JsonRows.parse(json, 0));
  }

  public static JsonNode toJson(byte[] bytes, int start) {
    return SCHEMA.read(bytes, start).json();
  }
}
