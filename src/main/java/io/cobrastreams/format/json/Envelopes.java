package io.cobrastreams.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import java.util.Base64;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells the objects that carry a row from those that are one. */
public final class Envelopes {
  private static final Set<String> UNION_TAGS =
      Set.of("boolean", "int", "long", "float", "double", "string", "bytes", "array", "map");
  private static final Pattern FULL_TYPE_NAME = Pattern.compile("(?:\\w++\\.)++[A-Z]\\w*+");
  private static final Pattern OBJECT = Pattern.compile("\\s*+\\{");

  private static final String DEBEZIUM_OP = "iodebeziumop";

  private Envelopes() {}

  /** Tells whether a value is Connect's pair of a schema and a payload. */
  public static boolean isConnect(JsonNode record) {
    JsonNode schema = record.path("schema");
    return record.size() == 2 && record.has("payload") && (schema.isNull() || schema.has("type"));
  }

  // A user's own record may well have numbers named "before" and "after".
  static boolean isChangeEvent(JsonNode record) {
    JsonNode before = record.path("before");
    JsonNode after = record.path("after");
    return record.path("op").isTextual()
        && record.path("op").asText().length() == 1
        && (after.isObject()
            || before.isObject()
            || (record.path("source").isObject() && !after.isNumber() && !before.isNumber()));
  }

  /** Tells a structured CloudEvent by the attributes that every one must have, and by its data. */
  static boolean isCloudEvent(JsonNode record) {
    return record.has("specversion")
        && record.has("id")
        && record.has("source")
        && record.has("type")
        && (record.path("data").isObject()
            || record.path("data").isTextual()
            || record.has("data_base64"));
  }

  static JsonNode dataOf(JsonNode event) {
    JsonNode data =
        event.hasNonNull("data_base64")
            ? fromBase64(event.path("data_base64"))
            : unquoted(event.path("data"));
    if (!data.isObject()) {
      throw new BadRecordException(
          Reason.UNREADABLE, "The CloudEvent's data must be a JSON object of named features.");
    }
    // Debezium's converter moves the op and the source out to the event's attributes.
    return event.has(DEBEZIUM_OP) ? withOp(data, event.path(DEBEZIUM_OP).asText()) : data;
  }

  /**
   * Returns the op that the rows show, if the event is Debezium's and its extension attributes are
   * switched off; else null.
   */
  static @Nullable String impliedOp(JsonNode event, JsonNode data) {
    JsonNode rows = payloadOf(data);
    boolean debeziums =
        event.path("type").asText().startsWith("io.debezium.")
            || event.path("source").asText().startsWith("/debezium/");
    if (!debeziums
        || event.has(DEBEZIUM_OP)
        || rows.has("op")
        || !(rows.has("before") || rows.has("after"))) {
      return null;
    }
    if (!rows.hasNonNull("after")) {
      return "d";
    }
    return rows.hasNonNull("before") ? "u" : "c";
  }

  /** Makes a whole change event of a CloudEvent's data. */
  static JsonNode withOp(JsonNode data, String op) {
    JsonNode whole = data.deepCopy();
    ((ObjectNode) payloadOf(whole)).put("op", op).putObject("source");
    return whole;
  }

  private static JsonNode payloadOf(JsonNode data) {
    return data.path("payload").isObject() ? data.path("payload") : data;
  }

  private static JsonNode fromBase64(JsonNode text) {
    try {
      return JsonRows.parse(Base64.getDecoder().decode(text.asText()), 0);
    } catch (IllegalArgumentException notBase64) {
      return text;
    }
  }

  /** Returns the object that a string holds as JSON, or any other value as it is. */
  static JsonNode unquoted(JsonNode value) {
    return value.isTextual() && OBJECT.matcher(value.asText()).lookingAt()
        ? JsonRows.parse(value.asText().getBytes(UTF_8), 0)
        : value;
  }

  /** Steps into the object with which Avro's JSON names a union's branch. */
  static JsonNode withoutUnionTag(JsonNode value) {
    if (!value.isObject() || value.size() != 1) {
      return value;
    }
    String tag = value.fieldNames().next();
    return UNION_TAGS.contains(tag) || FULL_TYPE_NAME.matcher(tag).matches()
        ? value.path(tag)
        : value;
  }
}
