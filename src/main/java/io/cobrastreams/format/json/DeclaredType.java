package io.cobrastreams.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Limits;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What Connect says of a JSON value: in the schema of its own envelope, or in the JSON Schema that
 * Confluent's converter registers. Only that shows a decimal or a date. For one thread.
 */
public final class DeclaredType {
  /** Says nothing of any value. */
  public static final DeclaredType NONE = ofConnect(MissingNode.getInstance());

  private final JsonNode node;
  private final JsonNode document;
  private final Map<String, JsonNode> references;
  private @Nullable Map<String, DeclaredType> fields;

  private DeclaredType(JsonNode node, JsonNode document, Map<String, JsonNode> references) {
    this.node = node;
    this.document = document;
    this.references = references;
  }

  static DeclaredType ofConnect(JsonNode schema) {
    return new DeclaredType(schema, schema, Map.of());
  }

  /** Reads a JSON Schema; {@link #NONE} if Connect's types have no part in it. */
  public static DeclaredType ofJsonSchema(String text, Map<String, String> references) {
    if (!namesConnectTypes(text)
        && references.values().stream().noneMatch(DeclaredType::namesConnectTypes)) {
      return NONE;
    }
    Map<String, JsonNode> parsed = new HashMap<>();
    references.forEach((name, schema) -> parsed.put(name, parse(schema)));
    JsonNode document = parse(text);
    return new DeclaredType(document, document, parsed).part(document);
  }

  private static boolean namesConnectTypes(String schema) {
    return schema.contains("org.apache.kafka.connect.data.") || schema.contains("io.debezium.");
  }

  private static JsonNode parse(String schema) {
    try {
      return JsonRows.parse(schema.getBytes(UTF_8), 0);
    } catch (BadRecordException e) {
      throw new BadRecordException(
          BadRecordException.Reason.UNKNOWN_SCHEMA, "The record's JSON Schema cannot be read.", e);
    }
  }

  /** Tells whether anything is known of the value. */
  public boolean isKnown() {
    return !node.isMissingNode();
  }

  String name() {
    return node.path(node.has("title") ? "title" : "name").asText();
  }

  JsonNode scale() {
    return node.path(node.has("parameters") ? "parameters" : "connect.parameters").path("scale");
  }

  DeclaredType items() {
    return part(node.path("items"));
  }

  DeclaredType field(String name) {
    if (!isKnown()) {
      return NONE;
    }
    if (fields == null) {
      Map<String, DeclaredType> found = new HashMap<>();
      node.path("fields").forEach(field -> found.put(field.path("field").asText(), part(field)));
      node.path("properties")
          .properties()
          .forEach(field -> found.put(field.getKey(), part(field.getValue())));
      fields = found;
    }
    DeclaredType field = fields.get(name);
    return field != null
        ? field
        : part(node.path(node.has("values") ? "values" : "additionalProperties"));
  }

  /** Follows references, and steps into the choice that makes a type optional. */
  private DeclaredType part(JsonNode schema) {
    JsonNode within = document;
    for (int step = 0; step < Limits.DEPTH && !schema.isMissingNode(); step++) {
      JsonNode choices = schema.path("oneOf");
      if (schema.has("$ref")) {
        String[] target = schema.path("$ref").asText().split("#", 2);
        within =
            target[0].isEmpty()
                ? within
                : references.getOrDefault(target[0], MissingNode.getInstance());
        schema = target.length == 2 && target[1].startsWith("/") ? within.at(target[1]) : within;
      } else if (choices.size() == 2) {
        schema = choices.path(choices.path(0).path("type").asText().equals("null") ? 1 : 0);
      } else {
        return new DeclaredType(schema, within, references);
      }
    }
    return NONE;
  }
}
