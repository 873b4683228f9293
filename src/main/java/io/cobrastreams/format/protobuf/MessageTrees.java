package io.cobrastreams.format.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.LogicalValues;
import io.cobrastreams.feature.Row;
import java.io.IOException;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.List;

/**
 * Reads a message as the JSON that says the same, so that one set of rules names its cells. A field
 * whose absence means zero is there with its zero; any other absent field is left out.
 */
final class MessageTrees {
  /** Room for the two rows of a change event, and for the entries of maps. */
  static final int MAX_VALUES = 5 * Row.MAX_CELLS;

  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  /** Whether to give the {@link Row#earlier} reading. */
  private final boolean earlier;

  /** Whether the message's reading has departed from the earlier one. */
  private boolean departed;

  private int values;

  private MessageTrees(boolean earlier) {
    this.earlier = earlier;
  }

  static MessageTree read(Descriptor type, byte[] bytes, int start) {
    try {
      WireCheck.check(type, CodedInputStream.newInstance(bytes, start, bytes.length - start));
      Message message =
          DynamicMessage.newBuilder(type)
              .mergeFrom(bytes, start, bytes.length - start)
              .buildPartial();
      MessageTrees reader = new MessageTrees(false);
      JsonNode json = reader.message(message, 1);
      return new MessageTree(
          json, reader.departed ? () -> new MessageTrees(true).message(message, 1) : null);
    } catch (IOException e) {
      throw new BadRecordException(
          Reason.UNREADABLE,
          "The Protobuf record is cut off, or was written with another schema.",
          e);
    }
  }

  static BadRecordException tooMany() {
    return new BadRecordException(
        Reason.TOO_LARGE, "The record is over the limit of 10,000 features.");
  }

  private JsonNode message(Message message, int depth) {
    String type = message.getDescriptorForType().getFullName();
    if (!type.startsWith("google.") && !type.startsWith("confluent.")) {
      return fields(message, depth);
    }
    try {
      return wellKnown(type, message, depth);
    } catch (DateTimeException | ArithmeticException | ClassCastException e) {
      throw new BadRecordException(
          Reason.BAD_VALUE, "The record holds a " + Cells.quote(type) + " that is not valid.", e);
    }
  }

  private JsonNode wellKnown(String type, Message message, int depth) {
    return switch (type) {
      case "google.protobuf.Timestamp" ->
          JSON.textNode(
              Instant.ofEpochSecond((long) get(message, 1), (int) get(message, 2)).toString());
      case "google.protobuf.Duration" ->
          JSON.numberNode((long) get(message, 1) + (int) get(message, 2) / 1e9);
      case "google.protobuf.DoubleValue",
          "google.protobuf.FloatValue",
          "google.protobuf.Int64Value",
          "google.protobuf.UInt64Value",
          "google.protobuf.Int32Value",
          "google.protobuf.UInt32Value",
          "google.protobuf.BoolValue",
          "google.protobuf.StringValue",
          "google.protobuf.BytesValue",
          "google.protobuf.Struct",
          "google.protobuf.ListValue",
          "google.type.Decimal" ->
          field(message, numbered(message, 1), depth);
      case "google.protobuf.Value" ->
          message.getAllFields().keySet().stream()
              .filter(kind -> !kind.getName().equals("null_value"))
              .map(kind -> field(message, kind, depth))
              .findFirst()
              .orElse(JSON.nullNode());
      case "google.type.Date" ->
          date((int) get(message, 1), (int) get(message, 2), (int) get(message, 3));
      case "google.type.DateTime" -> {
        departed = true;
        yield earlier ? fields(message, depth) : dateTime(message);
      }
      case "confluent.type.Decimal" -> decimal((ByteString) get(message, 1), (int) get(message, 3));
      default -> fields(message, depth);
    };
  }

  private JsonNode fields(Message message, int depth) {
    Limits.checkDepth(depth);
    ObjectNode object = JSON.objectNode();
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (isPresent(message, field)) {
        object.set(field.getName(), field(message, field, depth + 1));
      }
    }
    return object;
  }

  private boolean isPresent(Message message, FieldDescriptor field) {
    if (field.isRepeated()) {
      return message.getRepeatedFieldCount(field) > 0;
    }
    if (!field.hasPresence() || message.hasField(field)) {
      return true;
    }
    if (field.hasDefaultValue() && field.getContainingOneof() != null) {
      departed = true;
      return earlier;
    }
    return field.hasDefaultValue();
  }

  private boolean isMap(FieldDescriptor field) {
    if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
        && ProtoSource.isSpelledOutEntry(field.getMessageType())) {
      departed = true;
      return !earlier;
    }
    return field.isMapField();
  }

  private JsonNode field(Message owner, FieldDescriptor field, int depth) {
    if (!field.isRepeated()) {
      return value(field, owner.getField(field), depth);
    }
    Limits.checkDepth(depth);
    List<?> items = (List<?>) owner.getField(field);
    if (isMap(field)) {
      ObjectNode map = JSON.objectNode();
      for (Object item : items) {
        Message entry = (Message) item;
        map.set(
            field(entry, numbered(entry, 1), depth).asText(),
            field(entry, numbered(entry, 2), depth + 1));
      }
      return map;
    }
    ArrayNode array = JSON.arrayNode();
    items.forEach(item -> array.add(value(field, item, depth + 1)));
    return array;
  }

  private JsonNode value(FieldDescriptor field, Object value, int depth) {
    if (++values > MAX_VALUES) {
      throw tooMany();
    }
    return switch (field.getType()) {
      case DOUBLE, FLOAT -> JSON.numberNode(((Number) value).doubleValue());
      case UINT32, FIXED32 -> JSON.numberNode(Integer.toUnsignedLong((int) value));
      case UINT64, FIXED64 -> JSON.numberNode(new BigInteger(Long.toUnsignedString((long) value)));
      case INT32, SINT32, SFIXED32, INT64, SINT64, SFIXED64 ->
          JSON.numberNode(((Number) value).longValue());
      case BOOL -> JSON.booleanNode((boolean) value);
      case STRING -> JSON.textNode((String) value);
      case BYTES ->
          JSON.textNode(Base64.getEncoder().encodeToString(((ByteString) value).toByteArray()));
      case ENUM -> JSON.textNode(((EnumValueDescriptor) value).getName());
      case MESSAGE, GROUP -> message((Message) value, depth);
    };
  }

  /** A date may leave out its year or its day, and is then none that a calendar has. */
  private static JsonNode date(int year, int month, int day) {
    return year == 0 || month == 0 || day == 0
        ? JSON.nullNode()
        : JSON.textNode(LocalDate.of(year, month, day).toString());
  }

  /** Without an offset or a zone, it is the time on a wall clock. */
  private static JsonNode dateTime(Message time) {
    JsonNode date = date((int) get(time, 1), (int) get(time, 2), (int) get(time, 3));
    if (date.isNull()) {
      return date;
    }
    LocalDateTime local =
        LocalDate.parse(date.asText())
            .atStartOfDay()
            .plusHours((int) get(time, 4))
            .plusMinutes((int) get(time, 5))
            .plusSeconds((int) get(time, 6))
            .plusNanos((int) get(time, 7));
    ZoneId zone;
    if (time.hasField(numbered(time, 8))) {
      zone = ZoneOffset.ofTotalSeconds(Math.toIntExact((long) get((Message) get(time, 8), 1)));
    } else if (time.hasField(numbered(time, 9))) {
      zone = ZoneId.of((String) get((Message) get(time, 9), 1));
    } else {
      return JSON.textNode(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(local));
    }
    return JSON.textNode(local.atZone(zone).toInstant().toString());
  }

  private static JsonNode decimal(ByteString unscaled, int scale) {
    return JSON.numberNode(
        unscaled.isEmpty()
            ? 0
            : LogicalValues.decimal("confluent.type.Decimal", unscaled.toByteArray(), scale));
  }

  private static Object get(Message message, int number) {
    return message.getField(numbered(message, number));
  }

  private static FieldDescriptor numbered(Message message, int number) {
    Descriptor type = message.getDescriptorForType();
    FieldDescriptor field = type.findFieldByNumber(number);
    if (field == null) {
      throw new BadRecordException(
          Reason.UNKNOWN_SCHEMA,
          "The schema's "
              + Cells.quote(type.getFullName())
              + " is not the usual type of that name.");
    }
    return field;
  }
}
