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
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks up and registers schemas. Thread-safe. Any method may throw {@link
 * RegistryUnavailableException}.
 *
 * <p>A schema never changes under its id, so what was found is kept. What was not found is asked
 * for again after a second: it may have been registered since.
 */
public final class SchemaRegistry {
  private static final Logger LOG = LoggerFactory.getLogger(SchemaRegistry.class);
  private static final int MAX_CACHED = 1_000;
  private static final int MAX_REFERENCES = 100;
  private static final Duration ABSENCE_KEPT = Duration.ofSeconds(1);
  private static final Pattern CONTEXT = Pattern.compile(":\\.[^:]*+:");

  // Subject, version and schema not found. A 404 without one of these is a wrong URL.
  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  /** A reply with a schema, or one that showed that there is none for us. */
  private record Answer(Reply reply, long nanoTime) {
    boolean isCurrent() {
      return reply.isOk() || System.nanoTime() - nanoTime < ABSENCE_KEPT.toNanos();
    }
  }

  private final RegistryConnection connection;
  private final Map<String, Answer> answers = new ConcurrentHashMap<>();
  private final Map<List<String>, Integer> registered = new ConcurrentHashMap<>();
  private final Set<String> warnedOf = ConcurrentHashMap.newKeySet();

  /** Makes a client, which connects when it is first used. */
  public SchemaRegistry(RegistrySettings settings) {
    connection = new RegistryConnection(settings);
  }

  /** Returns the schema with this id; a {@link BadRecordException} if there is none. */
  public RegisteredSchema byId(int id) {
    return resolve(get(path(id), "id " + id), "");
  }

  /** Returns the schema that the values of a topic mean by this id. */
  public RegisteredSchema ofValue(int id, String topic) {
    return inSubject(id, topic + "-value", topic);
  }

  /** Returns the schema that the keys of a topic mean by this id. */
  public RegisteredSchema ofKey(int id, String topic) {
    return inSubject(id, topic + "-key", topic);
  }

  /** Returns the schema with this GUID; a {@link BadRecordException} if there is none. */
  public RegisteredSchema byGuid(UUID guid) {
    JsonNode schema = get("/schemas/guids/" + guid, "GUID " + guid);
    return resolve(schema, schema.path("subject").asText());
  }

  /** Ids are unique only within a context, which the registry finds by the subject. */
  private RegisteredSchema inSubject(int id, String subject, String topic) {
    String query = "?subject=" + segment(subject);
    Function<String, Reply> source = path -> askForId(path, topic + "-value");
    // Not every registry knows the parameter, nor every subject the id.
    Reply reply =
        ask(
            path(id) + query,
            "id " + id,
            source,
            absent -> absent.status() == 404 || isDenied(absent));
    if (reply.status() == 404) {
      reply = ask(path(id), "id " + id, source, absent -> isNotFound(absent) || isDenied(absent));
      query = "";
    }
    if (isDenied(reply) && warnedOf.add(subject)) {
      LOG.warn(
          "The schema registry denies id {} for {}. Values with a denied id are dead letters, and such keys are taken as plain bytes. If the schema exists, grant the right to read it, and restart.",
          id,
          subject);
    }
    JsonNode schema = schemaIn(reply, "id " + id);
    boolean needsSubject =
        !query.isEmpty() && !schema.has("subject") && !schema.path("references").isEmpty();
    JsonNode version = needsSubject ? firstVersion(path(id) + "/versions" + query) : schema;
    return resolve(schema, version.path("subject").asText());
  }

  /** Older registries tell a schema's subject, and so its context, only here; some not at all. */
  private JsonNode firstVersion(String path) {
    Reply reply = connection.send(path + "&deleted=true", null);
    if (reply.isTemporaryFailure()) {
      throw connection.refusal("give the subjects of a schema", reply);
    }
    return reply.body().path(0);
  }

  /**
   * With ACLs, Redpanda denies an id that does not exist just as it denies one that we lack the
   * right to. If the topic's own subject is open to us, waiting for a right is of no use.
   */
  private Reply askForId(String path, String ownSubject) {
    Reply reply = connection.send(path, null);
    if (!isDenied(reply)) {
      return reply;
    }
    Reply own = connection.send("/subjects/" + segment(ownSubject) + "/versions/latest", null);
    if (!own.body().has("schema") && !isNotFound(own)) {
      throw connection.refusal("let us read the subject " + Cells.quote(ownSubject), own);
    }
    // The right may have been granted between the two questions.
    return connection.send(path, null);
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
    if (isDenied(reply)) {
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

  private RegisteredSchema resolve(JsonNode schema, String subject) {
    Map<String, String> references = new LinkedHashMap<>();
    addReferences(schema, subject, new HashSet<>(), references);
    return new RegisteredSchema(
        schema.path("schemaType").asText("AVRO"), schema.path("schema").asText(), references);
  }

  /** As in Confluent's own resolver, the first reference of a name wins, whatever its version. */
  private void addReferences(
      JsonNode schema, String parent, Set<String> seen, Map<String, String> texts) {
    for (JsonNode reference : schema.path("references")) {
      String subject = inContextOf(parent, reference.path("subject").asText());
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
      addReferences(referenced, subject, seen, texts);
      texts.put(name, referenced.path("schema").asText());
    }
  }

  /** A subject that names no context, as ":.shop:address" does, is in that of its parent. */
  private static String inContextOf(String parent, String subject) {
    Matcher context = CONTEXT.matcher(parent);
    return context.lookingAt() && !CONTEXT.matcher(subject).lookingAt()
        ? context.group() + subject
        : subject;
  }

  private JsonNode get(String path, String name) {
    return schemaIn(
        ask(path, name, plain -> connection.send(plain, null), SchemaRegistry::isNotFound), name);
  }

  private static JsonNode schemaIn(Reply reply, String name) {
    if (!reply.isOk()) {
      throw unknown(isDenied(reply) ? name + " that we may read" : name);
    }
    return reply.body();
  }

  private Reply ask(
      String path, String name, Function<String, Reply> source, Predicate<Reply> isAbsent) {
    Answer known = answers.get(path);
    if (known != null && known.isCurrent()) {
      return known.reply();
    }
    Reply reply = source.apply(path);
    boolean given = reply.isOk() && reply.body().path("schema").isTextual();
    if (!given && !isAbsent.test(reply)) {
      throw connection.refusal("give the schema with " + name, reply);
    }
    // Stray ids go first, so that they cannot push out the schemas.
    if (answers.size() >= MAX_CACHED
        && !answers.values().removeIf(answer -> !answer.reply().isOk())) {
      answers.clear();
    }
    answers.put(path, new Answer(reply, System.nanoTime()));
    return reply;
  }

  private static String path(int id) {
    if (id < 0) {
      throw unknown("id " + id);
    }
    return "/schemas/ids/" + id;
  }

  private static boolean isDenied(Reply reply) {
    return reply.status() == 403;
  }

  private static boolean isNotFound(Reply reply) {
    return reply.status() == 404 && NOT_FOUND.contains(reply.body().path("error_code").asInt());
  }

  private static BadRecordException unknown(String name) {
    return new BadRecordException(
        Reason.UNKNOWN_SCHEMA, "The schema registry has no schema with " + name + ".");
  }

  private static String segment(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
