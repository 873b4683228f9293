package io.cobrastreams.format.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.HashSet;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/**
 * The fingerprint that Python's avro 1.11 gives a schema. Its canonical form departs from the
 * specification: a primitive with properties, such as a decimal, stays {@code {"type":"bytes"}}.
 */
final class PythonFingerprint {
  private final Set<String> defined = new HashSet<>();

  private PythonFingerprint() {}

  static long of(Schema schema) {
    return SchemaNormalization.fingerprint64(new PythonFingerprint().form(schema).getBytes(UTF_8));
  }

  private String form(Schema schema) {
    String type = '"' + schema.getType().getName() + '"';
    return switch (schema.getType()) {
      case UNION -> schema.getTypes().stream().map(this::form).collect(joining(",", "[", "]"));
      case ARRAY -> "{\"type\":\"array\",\"items\":" + form(schema.getElementType()) + "}";
      case MAP -> "{\"type\":\"map\",\"values\":" + form(schema.getValueType()) + "}";
      case RECORD, ENUM, FIXED -> named(schema);
      default -> schema.hasProps() ? "{\"type\":" + type + "}" : type;
    };
  }

  private String named(Schema schema) {
    if (!defined.add(schema.getFullName())) {
      return '"' + schema.getFullName() + '"';
    }
    if (schema.getType() != Schema.Type.RECORD) {
      return SchemaNormalization.toParsingForm(schema);
    }
    String fields =
        schema.getFields().stream()
            .map(
                field ->
                    "{\"name\":\"%s\",\"type\":%s}".formatted(field.name(), form(field.schema())))
            .collect(joining(","));
    return "{\"name\":\"%s\",\"type\":\"record\",\"fields\":[%s]}"
        .formatted(schema.getFullName(), fields);
  }
}
