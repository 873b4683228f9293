package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a Parquet record into the JSON that says the same, so that one set of rules reads both. */
final class ParquetTrees {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  /** A value that models of format 2 read otherwise. Its text, which Row.of takes, is theirs. */
  record Revised(JsonNode value, Object earlier) {
    @Override
    public String toString() {
      return earlier.toString();
    }
  }

  private ParquetTrees() {}

  static JsonNode of(Map<String, @Nullable Object> record) {
    return tree(record, 1);
  }

  private static JsonNode tree(@Nullable Object value, int depth) {
    if (value instanceof Map<?, ?> fields) {
      Limits.checkDepth(depth);
      return object(fields, depth);
    }
    if (value instanceof List<?> items) {
      Limits.checkDepth(depth);
      ArrayNode array = JSON.arrayNode(items.size());
      items.forEach(item -> array.add(tree(item, depth + 1)));
      return array;
    }
    return value == null ? JSON.nullNode() : leaf(value);
  }

  private static JsonNode object(Map<?, ?> fields, int depth) {
    ObjectNode object = JSON.objectNode();
    fields.forEach((name, field) -> object.set(String.valueOf(name), tree(field, depth + 1)));
    // Debezium's decimal, whose bytes may happen to spell a text.
    if (fields.size() == 2
        && fields.get("scale") instanceof Long
        && fields.get("value") instanceof byte[] unscaled) {
      object.put("value", Base64.getEncoder().encodeToString(unscaled));
    }
    return object;
  }

  private static JsonNode leaf(Object value) {
    if (value instanceof Double number) {
      return JSON.numberNode(number);
    }
    if (value instanceof Long integer) {
      return JSON.numberNode(integer);
    }
    if (value instanceof Number number) {
      // By its digits, as JSON has it: 0.1f is 0.1, which its double value is not.
      return JSON.numberNode(Cells.parse(number.toString()));
    }
    if (value instanceof byte[] bytes) {
      return JSON.textNode(textOf(bytes));
    }
    return value instanceof Revised revised ? revised.value() : JSON.textNode(value.toString());
  }

  /** Impala and old Hive write strings as bare bytes. What is no text stays base64. */
  static String textOf(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.chars()
            .anyMatch(c -> c == '\ufffd' || (Character.isISOControl(c) && "\t\n\r".indexOf(c) < 0))
        ? Base64.getEncoder().encodeToString(bytes)
        : text;
  }
}
