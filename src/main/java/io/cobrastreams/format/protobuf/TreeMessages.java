package io.cobrastreams.format.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.NullValue;
import com.google.protobuf.Value;
import java.util.Map;

/** Writes a JSON object as the message with the same fields. It knows the types that we write. */
final class TreeMessages {
  private TreeMessages() {}

  static Message write(Descriptor type, JsonNode object) {
    if (type.equals(Value.getDescriptor())) {
      return cell(object);
    }
    Message.Builder message = DynamicMessage.newBuilder(type);
    for (Map.Entry<String, JsonNode> property : object.properties()) {
      FieldDescriptor field = type.findFieldByName(property.getKey());
      JsonNode json = property.getValue();
      if (field == null) {
        throw new IllegalStateException(type.getName() + " lacks the field " + property.getKey());
      } else if (field.isMapField()) {
        json.properties().forEach(entry -> message.addRepeatedField(field, entry(field, entry)));
      } else if (field.isRepeated()) {
        json.forEach(item -> message.addRepeatedField(field, value(field, item)));
      } else if (!json.isNull()) {
        message.setField(field, value(field, json));
      }
    }
    return message.build();
  }

  private static Message entry(FieldDescriptor map, Map.Entry<String, JsonNode> entry) {
    Descriptor type = map.getMessageType();
    FieldDescriptor value = type.findFieldByName("value");
    return DynamicMessage.newBuilder(type)
        .setField(type.findFieldByName("key"), entry.getKey())
        .setField(value, value(value, entry.getValue()))
        .build();
  }

  private static Object value(FieldDescriptor field, JsonNode json) {
    return switch (field.getJavaType()) {
      case DOUBLE -> json.isNumber() ? json.doubleValue() : Double.NaN;
      case INT -> json.intValue();
      case MESSAGE -> write(field.getMessageType(), json);
      default -> json.asText();
    };
  }

  private static Value cell(JsonNode json) {
    Value.Builder cell = Value.newBuilder();
    if (json.isNull()) {
      return cell.setNullValue(NullValue.NULL_VALUE).build();
    }
    return (json.isNumber()
            ? cell.setNumberValue(json.doubleValue())
            : cell.setStringValue(json.asText()))
        .build();
  }
}
