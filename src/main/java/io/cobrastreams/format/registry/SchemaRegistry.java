package io.cobrastreams.format.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.registry.RegistryConnection.Reply;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Looks up and registers schemas. Thread-safe. Any method may throw {@link
 * RegistryUnavailableException}.
 *
 * <p>A schema never changes under its id, so what was found is kept. What was not found is asked
 * for again: it may have been registered since.
 */
public final class SchemaRegistry {
  private static final int MAX_CACHED = 1_000;
  private static final int MAX_REFERENCES = 100;

  // Subject, version and schema not found. A 404 without one of these is a wrong URL.
  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  private final RegistryConnection connection;
  private final Map<String, JsonNode> found = new ConcurrentHashMap<>();
  private final Map<List<String>, Integer> registered = new ConcurrentHashMap<>();

  /** Makes a client, which connects when it is first used. */
  public SchemaRegistry(RegistrySettings settings) {
    connection = new RegistryConnection(settings);
  }

  /** Returns the schema with this id; a {@link BadRecordException} if there is none. */
  public RegisteredSchema byId(int id) {
    if (id < 0) {
      throw unknown("id " + id);
    }
    return resolve(get("/schemas/ids/" + id, "id " + id));
  }

  /** Returns the schema with this GUID; a {@link BadRecordException} if there is none. */
  public RegisteredSchema byGuid(UUID guid) {
    return resolve(get("/schemas/guids/" + guid, "GUID " + guid));
  }

  /** Registers an Avro schema, or finds that it is registered, and returns its id. */
  public int register(String subject, String schema) {
    List<String> key = List.of(subject, schema);
    Integer known = registered.get(key);
    if (known != null) {
      return known;
    }
    String path = "/subjects/" + segment(subject);
    String body = JsonNodeFactory.instance.objectNode().put("schema", schema).toString();
    Reply reply = connection.send(path + "/versions", body);
    if (reply.status() == 403) {
      // Where only a pipeline may register schemas, ours can still be looked up.
      Reply lookup = connection.send(path, body);
      reply = lookup.isOk() ? lookup : reply;
    }
    if (!reply.isOk() || !reply.body().path("id").isInt()) {
      throw connection.refusal("register the subject " + Cells.quote(subject), reply);
    }
    int id = reply.body().path("id").intValue();
    registered.put(key, id);
    return id;
  }

  private RegisteredSchema resolve(JsonNode schema) {
    String type = schema.path("schemaType").asText("AVRO");
    List<String> texts = new ArrayList<>();
    if (type.equals("AVRO")) {
      addReferences(schema, new HashSet<>(), texts);
    }
    texts.add(schema.path("schema").asText());
    return new RegisteredSchema(type, List.copyOf(texts));
  }

  private void addReferences(JsonNode schema, Set<String> seen, List<String> texts) {
    for (JsonNode reference : schema.path("references")) {
      String subject = reference.path("subject").asText();
      int version = reference.path("version").asInt();
      String path = "/subjects/" + segment(subject) + "/versions/" + version + "?deleted=true";
      if (!seen.add(path)) {
        continue;
      }
      if (seen.size() > MAX_REFERENCES) {
        throw new BadRecordException(
            Reason.TOO_LARGE, "The record's schema is over the limit of 100 references.");
      }
      JsonNode referenced =
          get(path, "subject " + Cells.quote(subject) + " and version " + version);
      addReferences(referenced, seen, texts);
      texts.add(referenced.path("schema").asText());
    }
  }

  private JsonNode get(String path, String name) {
    JsonNode known = found.get(path);
    if (known != null) {
      return known;
    }
    Reply reply = connection.send(path, null);
    if (reply.status() == 404 && NOT_FOUND.contains(reply.body().path("error_code").asInt())) {
      throw unknown(name);
    }
    if (!reply.isOk() || !reply.body().path("schema").isTextual()) {
      throw connection.refusal("give the schema with " + name, reply);
    }
    if (found.size() >= MAX_CACHED) {
      found.clear();
    }
    found.put(path, reply.body());
    return reply.body();
  }

  private static BadRecordException unknown(String name) {
    return new BadRecordException(
        Reason.UNKNOWN_SCHEMA, "The schema registry has no schema with " + name + ".");
  }

  private static String segment(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
