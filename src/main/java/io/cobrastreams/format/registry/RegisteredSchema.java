package io.cobrastreams.format.registry;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A schema as the registry holds it.
 *
 * @param type {@code AVRO}, {@code JSON} or {@code PROTOBUF}
 * @param references the schemas that it refers to, by the names it uses, each before its users
 */
public record RegisteredSchema(String type, String text, Map<String, String> references) {
  /** Returns the schemas that it refers to, and last the schema itself. */
  public List<String> texts() {
    return Stream.concat(references.values().stream(), Stream.of(text)).toList();
  }
}
