package io.cobrastreams.format.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.FlatNames;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.wire.ChangeEvent;
import io.cobrastreams.format.wire.ChangeEvents;
import io.cobrastreams.format.wire.Texts;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads any JSON record: nested, in a Connect or Debezium envelope, or with Avro's unions. */
public final class JsonRows {
  private static final ObjectReader TREES =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(Limits.DEPTH).build())
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build()
          .reader();

  private static final Set<String> UNION_TAGS =
      Set.of("boolean", "int", "long", "float", "double", "string", "bytes", "array", "map");
  private static final Pattern FULL_TYPE_NAME = Pattern.compile("(?:\\w++\\.)++[A-Z]\\w*+");

  private static final JsonNode NO_SCHEMA = MissingNode.getInstance();

  private final Row.Builder row;

  public JsonRows(Row.Builder row) {
    this.row = row;
  }

  /**
   * Returns the row in {@code bytes} from {@code start} on, or null if the record is a delete. A
   * change event is also told to {@code changes}.
   */
  public @Nullable Row read(byte[] bytes, int start, Consumer<ChangeEvent> changes) {
    JsonNode record = parse(bytes, start);
    JsonNode schema = NO_SCHEMA;
    if (isConnectEnvelope(record)) {
      schema = record.path("schema");
      record = record.path("payload");
      if (record.isNull()) {
        return null;
      }
    }
    if (isChangeEvent(record)) {
      changes.accept(changeEvent(record, schema));
      if (!ChangeEvents.carriesRow(record.path("op").asText())) {
        return null;
      }
      schema = fieldSchemas(schema).getOrDefault("after", NO_SCHEMA);
      record = withoutUnionTag(record.path("after"));
      if (!record.isObject()) {
        throw ChangeEvents.noRow();
      }
    }
    if (!record.isObject()) {
      throw notAnObject(record);
    }
    row.clear();
    addFields(FlatNames.ROOT, record, schema);
    return row.build();
  }

  private ChangeEvent changeEvent(JsonNode event, JsonNode schema) {
    return new ChangeEvent(
        event.path("op").asText(),
        () -> {
          row.clear();
          addFields(
              FlatNames.ROOT,
              withoutUnionTag(event.path("before")),
              fieldSchemas(schema).getOrDefault("before", NO_SCHEMA));
          return Optional.of(row.build()).filter(before -> before.size() > 0);
        });
  }

  /** Parses one JSON value within the limits. */
  public static JsonNode parse(byte[] bytes, int start) {
    try {
      return TREES.readTree(bytes, start, bytes.length - start);
    } catch (StreamConstraintsException e) {
      throw e.getOriginalMessage().contains("nesting depth")
          ? Limits.tooDeep()
          : new BadRecordException(
              Reason.TOO_LARGE,
              "The record has a number past the limit of 1,000 digits, or a name past 50,000.",
              e);
    } catch (JsonProcessingException e) {
      String cause = Texts.jsonFault(e);
      if (cause.startsWith("Duplicate field")) {
        throw new BadRecordException(Reason.AMBIGUOUS_NAME, cause + ".", e);
      }
      JsonLocation at = e.getLocation();
      String where = at == null || at.getByteOffset() < 0 ? "" : " at byte " + at.getByteOffset();
      throw new BadRecordException(
          Reason.UNREADABLE, "The record is not valid JSON" + where + ": " + cause + ".", e);
    } catch (IOException e) {
      throw new BadRecordException(Reason.UNREADABLE, "The record is not JSON text.", e);
    }
  }

  private static BadRecordException notAnObject(JsonNode value) {
    String found =
        value.isMissingNode()
            ? "blank"
            : "a JSON " + value.getNodeType().name().toLowerCase(Locale.ROOT);
    return new BadRecordException(
        Reason.UNREADABLE, "The record is " + found + ", but must be an object of named features.");
  }

  private static boolean isConnectEnvelope(JsonNode record) {
    JsonNode schema = record.path("schema");
    return record.size() == 2 && record.has("payload") && (schema.isNull() || schema.has("type"));
  }

  // A user's own record may well have numbers named "before" and "after".
  private static boolean isChangeEvent(JsonNode record) {
    JsonNode before = record.path("before");
    JsonNode after = record.path("after");
    return record.path("op").isTextual()
        && record.path("op").asText().length() == 1
        && (after.isObject()
            || before.isObject()
            || (record.path("source").isObject() && !after.isNumber() && !before.isNumber()));
  }

  private static JsonNode withoutUnionTag(JsonNode value) {
    if (!value.isObject() || value.size() != 1) {
      return value;
    }
    String tag = value.fieldNames().next();
    return UNION_TAGS.contains(tag) || FULL_TYPE_NAME.matcher(tag).matches()
        ? value.path(tag)
        : value;
  }

  private static Map<String, JsonNode> fieldSchemas(JsonNode struct) {
    Map<String, JsonNode> schemas = new HashMap<>();
    for (JsonNode field : struct.path("fields")) {
      schemas.put(field.path("field").asText(), field);
    }
    return schemas;
  }

  private void addFields(String parent, JsonNode object, JsonNode schema) {
    Map<String, JsonNode> schemas = fieldSchemas(schema);
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      add(
          FlatNames.field(parent, field.getKey()),
          field.getValue(),
          schemas.getOrDefault(field.getKey(), schema.path("values")));
    }
  }

  private void add(String name, JsonNode tagged, JsonNode schema) {
    // Connect's JSON has no union tags, and its schema says what a lone field is.
    JsonNode value = schema.isMissingNode() ? withoutUnionTag(tagged) : tagged;
    String type = schema.path("name").asText();
    if (value.isNull()) {
      row.missing(name);
    } else if (value.isTextual() && type.equals(LogicalValues.CONNECT_DECIMAL)) {
      addDecimal(name, value, schema.path("parameters").path("scale"));
    } else if (value.isObject() && type.equals(LogicalValues.DEBEZIUM_DECIMAL)) {
      addDecimal(name, value.path("value"), value.path("scale"));
    } else if (value.isObject()) {
      addFields(name, value, schema);
    } else if (value.isArray()) {
      for (int index = 0; index < value.size(); index++) {
        add(FlatNames.element(name, index), value.get(index), schema.path("items"));
      }
    } else if (value.isIntegralNumber() && value.canConvertToLong()) {
      addInteger(name, value.longValue(), LogicalValues.dateWriter(type));
    } else if (value.isFloatingPointNumber()) {
      row.number(name, value.doubleValue());
    } else {
      row.text(name, value.asText());
    }
  }

  private void addInteger(String name, long value, @Nullable LongFunction<String> dates) {
    if (dates == null) {
      LogicalValues.addInteger(row, name, value);
    } else {
      row.text(name, dates.apply(value));
    }
  }

  private void addDecimal(String name, JsonNode base64, JsonNode scale) {
    try {
      byte[] unscaled = Base64.getDecoder().decode(base64.asText());
      row.number(name, LogicalValues.decimal(name, unscaled, Long.parseLong(scale.asText())));
    } catch (IllegalArgumentException e) {
      throw LogicalValues.notADecimal(name);
    }
  }
}
