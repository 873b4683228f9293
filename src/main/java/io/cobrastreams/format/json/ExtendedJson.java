package io.cobrastreams.format.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cobrastreams.feature.Cells;
import java.time.Instant;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** MongoDB's extended JSON, which wraps a value in an object that names its type. */
final class ExtendedJson {
  private static final Pattern EXACT_INTEGER = Pattern.compile("-?\\d{1,15}");
  private static final Pattern INTEGER = Pattern.compile("-?\\d++");

  private ExtendedJson() {}

  /** Returns the plain value, or null if the object is no such wrapper. */
  static @Nullable JsonNode unwrap(JsonNode object) {
    if (object.size() == 2 && object.has("$type") && object.path("$binary").isTextual()) {
      return object.path("$binary");
    }
    if (object.size() != 1) {
      return null;
    }
    String type = object.fieldNames().next();
    JsonNode value = object.path(type);
    return switch (type) {
      case "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal" -> number(value);
      case "$oid", "$uuid", "$symbol" -> value;
      case "$binary" -> value.get("base64");
      case "$date" ->
          value.isTextual()
              ? value
              : instant(value.isObject() ? value.path("$numberLong") : value, 1);
      case "$timestamp" -> instant(value.path("t"), 1_000);
      case "$undefined" -> NullNode.getInstance();
      default -> null;
    };
  }

  /** A long integer keeps its digits, and what spells no number stays text, to be refused later. */
  private static JsonNode number(JsonNode value) {
    String text = value.asText();
    if (EXACT_INTEGER.matcher(text).matches()) {
      return LongNode.valueOf(Long.parseLong(text));
    }
    double number = Cells.parse(text);
    return Double.isNaN(number) || INTEGER.matcher(text).matches()
        ? value
        : DoubleNode.valueOf(number);
  }

  private static @Nullable JsonNode instant(JsonNode count, int millis) {
    return EXACT_INTEGER.matcher(count.asText()).matches()
        ? TextNode.valueOf(Instant.ofEpochMilli(count.asLong() * millis).toString())
        : null;
  }
}
