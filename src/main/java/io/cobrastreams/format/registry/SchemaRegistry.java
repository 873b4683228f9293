package io.cobrastreams.format.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.registry.RegistryConnection.Reply;
import java.net.URLEncoder;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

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

  /**
   * Returns the schema with this id, as a subject's records mean it. Ids are unique only within a
   * context, and without the subject a registry looks in its default one alone.
   */
  public RegisteredSchema byId(int id, String subject) {
    String path = "/schemas/ids/" + id + "?subject=" + segment(subject);
    // Not every registry knows the parameter, nor every subject the id.
    JsonNode schema = id < 0 ? null : find(path, "id " + id, reply -> reply.status() == 404);
    return schema == null ? byId(id) : resolve(schema);
  }

  /** Returns the schema with this GUID; a {@link BadRecordException} if there is none. */
  public RegisteredSchema byGuid(UUID guid) {
    return resolve(get("/schemas/guids/" + guid, "GUID " + guid));
  }

  /** Registers a schema of one of the registry's types, or finds that it is, and returns its id. */
  public int register(String subject, String type, String schema) {
    List<String> key = List.of(subject, schema);
    Integer known = registered.get(key);
    if (known != null) {
      return known;
    }
    String path = "/subjects/" + segment(subject);
    ObjectNode entry = JsonNodeFactory.instance.objectNode().put("schema", schema);
    String body = (type.equals("AVRO") ? entry : entry.put("schemaType", type)).toString();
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
    Map<String, String> references = new LinkedHashMap<>();
    addReferences(schema, new HashSet<>(), references);
    return new RegisteredSchema(
        schema.path("schemaType").asText("AVRO"), schema.path("schema").asText(), references);
  }

  /** As in Confluent's own resolver, the first reference of a name wins, whatever its version. */
  private void addReferences(JsonNode schema, Set<String> seen, Map<String, String> texts) {
    for (JsonNode reference : schema.path("references")) {
      String subject = reference.path("subject").asText();
      int version = reference.path("version").asInt();
      String path = "/subjects/" + segment(subject) + "/versions/" + version + "?deleted=true";
      String name = reference.path("name").asText(path);
      if (!seen.add(name)) {
        continue;
      }
      if (seen.size() > MAX_REFERENCES) {
        throw new BadRecordException(
            Reason.TOO_LARGE, "The record's schema is over the limit of 100 references.");
      }
      JsonNode referenced =
          get(path, "subject " + Cells.quote(subject) + " and version " + version);
      addReferences(referenced, seen, texts);
      texts.put(name, referenced.path("schema").asText());
    }
  }

  private JsonNode get(String path, String name) {
    JsonNode schema =
        find(
            path,
            name,
            reply ->
                reply.status() == 404
                    && NOT_FOUND.contains(reply.body().path("error_code").asInt()));
    if (schema == null) {
      throw unknown(name);
    }
    return schema;
  }

  private @Nullable JsonNode find(String path, String name, Predicate<Reply> isAbsent) {
    JsonNode known = found.get(path);
    if (known != null) {
      return known;
    }
    Reply reply = connection.send(path, null);
    if (isAbsent.test(reply)) {
      return null;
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
