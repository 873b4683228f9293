package io.cobrastreams.format.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A message as the JSON that says the same.
 *
 * @param earlier makes the JSON that models of format 2 were fitted on; null if that is the same
 */
public record MessageTree(JsonNode json, @Nullable Supplier<JsonNode> earlier) {}
