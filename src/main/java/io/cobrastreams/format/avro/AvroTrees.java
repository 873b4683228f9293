package io.cobrastreams.format.avro;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.format.wire.ByteWriter;
import java.util.List;
import org.apache.avro.Schema;

/**
 * Turns a JSON prediction into Avro and back, so that the two cannot differ. It is slow beside the
 * plain encoder, but not beside an explanation. It knows only the types that predictions use.
 */
public final class AvroTrees {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private AvroTrees() {}

  /** Writes what is absent as null, or else as empty. */
  public static void write(JsonNode json, Schema schema, ByteWriter out) {
    switch (schema.getType()) {
      case RECORD ->
          schema.getFields().forEach(field -> write(json.path(field.name()), field.schema(), out));
      case ARRAY -> {
        out.avroStart(json.size());
        json.forEach(item -> write(item, schema.getElementType(), out));
        out.avroEnd();
      }
      case MAP -> {
        out.avroStart(json.size());
        json.properties()
            .forEach(
                entry ->
                    write(entry.getValue(), schema.getValueType(), out.avroString(entry.getKey())));
        out.avroEnd();
      }
      case UNION -> {
        String number = schema.getIndexNamed("int") == null ? "double" : "int";
        int branch =
            schema.getIndexNamed(json.isNumber() ? number : json.isTextual() ? "string" : "null");
        write(json, schema.getTypes().get(branch), out.avroLong(branch));
      }
      case STRING -> out.avroString(json.asText());
      case DOUBLE -> out.avroDouble(json.doubleValue());
      case INT -> out.avroLong(json.intValue());
      case NULL -> {}
      default -> throw new IllegalArgumentException("No prediction has the type " + schema);
    }
  }

  /** Reads a value of a schema. */
  public static JsonNode read(AvroInput in, Schema schema) {
    return switch (schema.getType()) {
      case RECORD -> {
        ObjectNode record = NODES.objectNode();
        schema.getFields().forEach(field -> record.set(field.name(), read(in, field.schema())));
        yield record;
      }
      case ARRAY -> {
        ArrayNode array = NODES.arrayNode();
        forEachItem(in, () -> array.add(read(in, schema.getElementType())));
        yield array;
      }
      case MAP -> {
        ObjectNode map = NODES.objectNode();
        forEachItem(in, () -> map.set(in.readString(), read(in, schema.getValueType())));
        yield map;
      }
      case UNION -> {
        List<Schema> branches = schema.getTypes();
        yield read(in, branches.get(in.readIndex(branches.size())));
      }
      case STRING -> NODES.textNode(in.readString());
      case DOUBLE -> NODES.numberNode(in.readDouble());
      case INT -> NODES.numberNode(in.readLong());
      case NULL -> NODES.nullNode();
      default -> throw new IllegalArgumentException("No prediction has the type " + schema);
    };
  }

  private static void forEachItem(AvroInput in, Runnable item) {
    for (long left = in.readBlockCount(); left > 0; left = in.readBlockCount()) {
      for (; left > 0; left--) {
        item.run();
      }
    }
  }
}
