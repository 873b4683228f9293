package io.cobrastreams.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroTrees;
import io.cobrastreams.format.avro.PredictionSchemas;
import io.cobrastreams.format.json.JsonForecasts;
import io.cobrastreams.format.json.JsonRows;
import io.cobrastreams.format.protobuf.ProtobufForecasts;
import io.cobrastreams.format.registry.RegistryUnavailableException;
import io.cobrastreams.format.wire.ByteWriter;
import io.cobrastreams.format.wire.SchemaFiles;
import io.cobrastreams.model.Forecast;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.commons.lang3.ArrayUtils;

/** The keys and values of the forecasts topic, in every format that predictions have. */
public final class ForecastRecords {
  private static final String JSON_SCHEMA = SchemaFiles.published("forecast.schema.json");
  private static final Schema AVRO = PredictionSchemas.FORECAST;
  private static final String AVRO_TEXT = AVRO.toString();
  private static final byte[] SINGLE_OBJECT = Framing.singleObject(AVRO);

  private ForecastRecords() {}

  /** Returns an entity's one cell, or its several as JSON. A single series goes by its label. */
  public static String key(Map<String, String> entity, String label) {
    return entity.size() > 1
        ? new String(JsonForecasts.entity(entity), StandardCharsets.UTF_8)
        : entity.values().stream().findAny().orElse(label);
  }

  /**
   * Returns a forecast's bytes. The topic names the registry's subject.
   *
   * @throws RegistryUnavailableException if the schema could not be registered yet: call again
   */
  public static byte[] write(Forecast forecast, FormatSettings formats, String topic) {
    byte[] json = JsonForecasts.write(forecast);
    return switch (formats.output()) {
      case JSON -> json;
      case AVRO, EXPLAINED_AVRO -> avro(SINGLE_OBJECT, json);
      case CONFLUENT, EXPLAINED_CONFLUENT -> avro(formats.frame(topic, "AVRO", AVRO_TEXT), json);
      case PROTOBUF -> ProtobufForecasts.fromJson(json);
      case CONFLUENT_JSON -> ArrayUtils.addAll(formats.frame(topic, "JSON", JSON_SCHEMA), json);
      case CONFLUENT_PROTOBUF ->
          ArrayUtils.addAll(
              ArrayUtils.add(
                  formats.frame(topic, "PROTOBUF", ProtobufForecasts.PROTO), Framing.FIRST_MESSAGE),
              ProtobufForecasts.fromJson(json));
    };
  }

  /** Returns the JSON that says what a record of any format does. */
  public static JsonNode read(byte[] bytes) {
    if (Framing.isSingleObject(bytes)) {
      return fromAvro(bytes, Framing.SINGLE_OBJECT_BYTES);
    }
    int start = Framing.hasId(bytes) ? Framing.ID_BYTES : 0;
    if (bytes.length == start || bytes[start] == '{') {
      return JsonRows.parse(bytes, start);
    }
    // An Avro body begins with the length of the origin, which is neither 0 nor a brace.
    if (start > 0 && bytes[start] != Framing.FIRST_MESSAGE) {
      return fromAvro(bytes, start);
    }
    return evened(ProtobufForecasts.toJson(bytes, start == 0 ? 0 : start + 1));
  }

  private static byte[] avro(byte[] frame, byte[] json) {
    ByteWriter out = new ByteWriter();
    AvroTrees.write(JsonRows.parse(json, 0), AVRO, out.raw(frame));
    return out.take();
  }

  private static JsonNode fromAvro(byte[] bytes, int start) {
    return evened(AvroTrees.read(new AvroInput(bytes, start), AVRO));
  }

  /** The formats differ in which empty fields they leave out. */
  private static JsonNode evened(JsonNode read) {
    ObjectNode forecast = (ObjectNode) read;
    forecast.withObjectProperty("entity");
    forecast.withArrayProperty("warnings");
    Stream.concat(forecast.path("steps").valueStream(), Stream.of(forecast.path("total")))
        .forEach(
            outcome -> {
              if (outcome instanceof ObjectNode fields) {
                fields
                    .properties()
                    .removeIf(
                        field ->
                            field.getValue().isNull()
                                || (field.getValue().isObject() && field.getValue().isEmpty()));
              }
            });
    return forecast;
  }
}
