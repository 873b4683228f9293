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
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads any JSON record: nested, in envelopes, or with the wrapped values of Avro and MongoDB. */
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

  private static final Pattern BASE64 =
      Pattern.compile("(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?");
  private static final Pattern WORD_OR_NUMBER = Pattern.compile("[A-Z]?[a-z]*|\\d*");

  private final Row.Builder row;

  /** Whether to give the {@link Row#literal} reading. */
  private final boolean literal;

  /** Whether the record's reading has departed from the literal one. */
  private boolean departed;

  /** The data of a CloudEvent that models of format 2 did not know for a change event. */
  private @Nullable JsonNode earlierData;

  private boolean inChangeEvent;

  public JsonRows(Row.Builder row) {
    this(row, false);
  }

  private JsonRows(Row.Builder row, boolean literal) {
    this.row = row;
    this.literal = literal;
  }

  /**
   * Returns the row in {@code bytes} from {@code start} on, or null if the record is a delete. A
   * change event is also told to {@code changes}.
   */
  public @Nullable Row read(byte[] bytes, int start, Consumer<ChangeEvent> changes) {
    return read(parse(bytes, start), DeclaredType.NONE, changes);
  }

  /** Reads a parsed record, of which a registry's schema may say more. */
  public @Nullable Row read(JsonNode record, DeclaredType type, Consumer<ChangeEvent> changes) {
    departed = type.isKnown();
    earlierData = null;
    Row cells = open(record, type, changes);
    if (cells == null) {
      return null;
    }
    Row read = ChangeEvents.applyMarks(departed ? withLiteral(cells, record) : cells, changes);
    JsonNode data = earlierData;
    return read == null || data == null ? read : withEarlier(read, () -> data);
  }

  /** Returns a row whose {@link Row#earlier} reading is that of another record. */
  public static Row withEarlier(Row row, Supplier<JsonNode> record) {
    return row.withEarlier(
        () ->
            Objects.requireNonNullElse(
                new JsonRows(Row.builder()).read(record.get(), DeclaredType.NONE, change -> {}),
                row));
  }

  private static Row withLiteral(Row cells, JsonNode record) {
    return cells.withLiteral(
        () ->
            Objects.requireNonNullElse(
                new JsonRows(Row.builder(), true).open(record, DeclaredType.NONE, change -> {}),
                cells));
  }

  /** Takes off the envelopes, from the outside in. */
  private @Nullable Row open(JsonNode record, DeclaredType type, Consumer<ChangeEvent> changes) {
    record = Envelopes.unquoted(record);
    if (!literal && Envelopes.isCloudEvent(record)) {
      departed = true;
      JsonNode data = Envelopes.dataOf(record);
      String implied = Envelopes.impliedOp(record, data);
      earlierData = implied == null ? null : data;
      record = implied == null ? data : Envelopes.withOp(data, implied);
    }
    if (Envelopes.isConnect(record)) {
      type = DeclaredType.ofConnect(record.path("schema"));
      record = Envelopes.unquoted(record.path("payload"));
      if (record.isNull()) {
        return null;
      }
    }
    inChangeEvent = Envelopes.isChangeEvent(record);
    if (inChangeEvent) {
      changes.accept(changeEvent(record, type));
      if (!ChangeEvents.carriesRow(record.path("op").asText())) {
        return null;
      }
      type = type.field("after");
      record = image(record, "after");
      if (!record.isObject()) {
        throw ChangeEvents.noRow();
      }
    }
    if (!record.isObject()) {
      throw notAnObject(record);
    }
    return flatten(record, type);
  }

  /** Debezium's MongoDB connector sends a document as a string. */
  private static JsonNode image(JsonNode event, String which) {
    return Envelopes.unquoted(Envelopes.withoutUnionTag(event.path(which)));
  }

  private ChangeEvent changeEvent(JsonNode event, DeclaredType type) {
    return new ChangeEvent(
        event.path("op").asText(),
        () ->
            Optional.of(flatten(image(event, "before"), type.field("before")))
                .filter(before -> before.size() > 0));
  }

  private Row flatten(JsonNode object, DeclaredType type) {
    row.clear();
    addFields(FlatNames.ROOT, object, type);
    return row.build();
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

  private void addFields(String parent, JsonNode object, DeclaredType type) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      add(FlatNames.field(parent, field.getKey()), field.getValue(), type.field(field.getKey()));
    }
  }

  private void add(String name, JsonNode tagged, DeclaredType declared) {
    // Connect's JSON has no union tags, and its schema says what a lone field is.
    JsonNode value = declared.isKnown() ? tagged : Envelopes.withoutUnionTag(tagged);
    String type = declared.name();
    if (value.isNull()) {
      row.missing(name);
    } else if (value.isTextual() && type.equals(LogicalValues.CONNECT_DECIMAL)) {
      addDecimal(name, value, declared.scale());
    } else if (value.isObject() && type.equals(LogicalValues.DEBEZIUM_DECIMAL)) {
      addDecimal(name, value.path("value"), value.path("scale"));
    } else if (value.isObject()) {
      addObject(name, value, declared);
    } else if (value.isArray()) {
      DeclaredType items = declared.items();
      for (int index = 0; index < value.size(); index++) {
        add(FlatNames.element(name, index), value.get(index), items);
      }
    } else if (value.isIntegralNumber() && value.canConvertToLong()) {
      addInteger(name, value.longValue(), LogicalValues.dateWriter(type));
    } else if (value.isFloatingPointNumber()) {
      row.number(name, value.doubleValue());
    } else {
      row.text(name, value.asText());
    }
  }

  private void addObject(String name, JsonNode object, DeclaredType declared) {
    JsonNode wrapped = literal ? null : ExtendedJson.unwrap(object);
    if (wrapped != null) {
      departed = true;
      add(name, wrapped, DeclaredType.NONE);
    } else if (!literal && !declared.isKnown() && isScaledDecimal(object)) {
      departed = true;
      addDecimal(name, object.path("value"), object.path("scale"));
    } else {
      addFields(name, object, declared);
    }
  }

  /** Tells Debezium's decimal by its shape. Outside its events, "high" is a word and not base64. */
  private boolean isScaledDecimal(JsonNode object) {
    String unscaled = object.path("value").asText();
    return object.size() == 2
        && object.path("scale").isIntegralNumber()
        && object.path("value").isTextual()
        && !unscaled.isEmpty()
        && BASE64.matcher(unscaled).matches()
        && (inChangeEvent || !WORD_OR_NUMBER.matcher(unscaled).matches());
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
