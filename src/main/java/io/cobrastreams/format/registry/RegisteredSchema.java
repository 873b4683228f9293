package io.cobrastreams.format.registry;

import java.util.List;

/**
 * A schema as the registry holds it.
 *
 * @param type {@code AVRO}, {@code JSON} or {@code PROTOBUF}
 * @param texts the schemas that it refers to, each before its users, and last the schema itself
 */
public record RegisteredSchema(String type, List<String> texts) {}
